local wave = rps.models.rps{sigma = 3.2, zeta = 1}:wave{wavelength = 20}
local point = wave:continue{vary = "wavelength", range = {20, 40}, on_step = function(s) return s.label ~= "eckhaus" end}:first("eckhaus")
local curve = point:track{vary = "zeta", range = {wavelength = {12, 60}}}
print(curve[#curve].params.zeta, curve[#curve].wavelength, curve[1].params.zeta, curve[1].wavelength)
