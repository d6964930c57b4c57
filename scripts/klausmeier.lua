-- The Busse balloon of banded vegetation on a slope, in one call
local model = rps.pde{
  vars = {"u", "w"}, params = {A = 2, B = 0.45, nu = 182.5}, positive = {"u"}, near = {u = 4, w = 0.1},
  rhs = function(u, p)
    local uptake = u.w * u.u ^ 2
    return {u = uptake - p.B * u.u + rps.dx(u.u, 2), w = p.A - u.w - uptake + p.nu * rps.dx(u.w)}
  end,
}
local map = rps.balloon{
  model:wave{wavelength = 20}, vary = "A", range = {0.2, 3, wavelength = {5, 100}},
  title = "Klausmeier's model: rainfall A", file = "klausmeier.png",
}
for _, curve in ipairs(map.curves.eckhaus) do print(curve) end
