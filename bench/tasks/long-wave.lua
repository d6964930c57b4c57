print(rps.models.rps{sigma = 3.2, zeta = 1}:wave{wavelength = 200}.speed)
