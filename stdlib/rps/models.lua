--- Ready models. Each takes a table of parameters that differ from its defaults.
local dx, laplacian = rps.dx, rps.laplacian
local models = {}

--- Rock–Paper–Scissors: three species in cyclic competition, with removal σ and replacement ζ.
--- Hasan, Osinga, Postlethwaite and Rucklidge, arXiv:1911.10447.
---@param params? {sigma?: number, zeta?: number}
---@return Model
function models.rps(params)
  return rps.pde{
    vars = {"a", "b", "c"}, params = {sigma = 3.2, zeta = 1}, positive = true, near = {a = 0.2, b = 0.2, c = 0.2},
    rhs = function(u, p)
      local space = 1 - (u.a + u.b + u.c)
      local function rate(own, predator, prey)
        return own * (space - (p.sigma + p.zeta) * predator + p.zeta * prey) + laplacian(own)
      end
      return {a = rate(u.a, u.b, u.c), b = rate(u.b, u.c, u.a), c = rate(u.c, u.a, u.b)}
    end,
  }:with(params)
end

--- The λ–ω system with λ = 1 − r² and ω = ω₀ − ω₁r². Kopell and Howard, Stud. Appl. Math. 52 (1973) 291.
---@param params? {omega0?: number, omega1?: number}
---@return Model
function models.lambda_omega(params)
  return rps.pde{
    vars = {"u", "v"}, params = {omega0 = 2, omega1 = 1},
    rhs = function(u, p)
      local r2 = u.u ^ 2 + u.v ^ 2
      local lambda, omega = 1 - r2, p.omega0 - p.omega1 * r2
      return {u = lambda * u.u - omega * u.v + laplacian(u.u), v = omega * u.u + lambda * u.v + laplacian(u.v)}
    end,
  }:with(params)
end

--- The complex Ginzburg–Landau equation A_t = A + (1 + ib)∇²A − (1 + ic)|A|²A, for A = u + iv.
---@param params? {b?: number, c?: number}
---@return Model
function models.ginzburg_landau(params)
  return rps.pde{
    vars = {"u", "v"}, params = {b = 0.5, c = -1},
    rhs = function(u, p)
      local r2 = u.u ^ 2 + u.v ^ 2
      return {
        u = u.u + laplacian(u.u - p.b * u.v) - r2 * (u.u - p.c * u.v),
        v = u.v + laplacian(u.v + p.b * u.u) - r2 * (u.v + p.c * u.u),
      }
    end,
  }:with(params)
end

--- Vegetation u and water w on a slope, with rainfall A. Klausmeier, Science 284 (1999) 1826.
---@param params? {A?: number, B?: number, nu?: number}
---@return Model
function models.klausmeier(params)
  return rps.pde{
    vars = {"u", "w"}, params = {A = 2, B = 0.45, nu = 182.5}, positive = {"u"}, near = {u = 4, w = 0.1},
    rhs = function(u, p)
      local uptake = u.w * u.u ^ 2
      return {u = uptake - p.B * u.u + laplacian(u.u), w = p.A - u.w - uptake + p.nu * dx(u.w)}
    end,
  }:with(params)
end

--- The Swift–Hohenberg equation u_t = ru − (1 + ∇²)²u + bu² − u³.
---@param params? {r?: number, b?: number}
---@return Model
function models.swift_hohenberg(params)
  return rps.pde{
    vars = {"u"}, params = {r = 0.2, b = 0},
    rhs = function(u, p)
      return {(p.r - 1) * u.u - 2 * laplacian(u.u) - laplacian(laplacian(u.u)) + p.b * u.u ^ 2 - u.u ^ 3}
    end,
  }:with(params)
end

--- The FitzHugh–Nagumo equations of a nerve, in which the recovery w does not diffuse.
---@param params? {a?: number, epsilon?: number, gamma?: number}
---@return Model
function models.fitzhugh_nagumo(params)
  return rps.pde{
    vars = {"u", "w"}, params = {a = 0.1, epsilon = 0.005, gamma = 2.5},
    rhs = function(u, p)
      return {u = u.u * (1 - u.u) * (u.u - p.a) - u.w + laplacian(u.u), w = p.epsilon * (u.u - p.gamma * u.w)}
    end,
  }:with(params)
end

--- The Brusselator, in which v diffuses d times as fast as u.
---@param params? {a?: number, b?: number, d?: number}
---@return Model
function models.brusselator(params)
  return rps.pde{
    vars = {"u", "v"}, params = {a = 2, b = 3.5, d = 8}, near = {u = 2, v = 1.75},
    rhs = function(u, p)
      local conversion = u.u ^ 2 * u.v - p.b * u.u
      return {u = p.a - u.u + conversion + laplacian(u.u), v = -conversion + p.d * laplacian(u.v)}
    end,
  }:with(params)
end

--- The Gray–Scott reaction with feed F and removal k, in which u diffuses d times as fast as v.
---@param params? {F?: number, k?: number, d?: number}
---@return Model
function models.gray_scott(params)
  return rps.pde{
    vars = {"u", "v"}, params = {F = 0.04, k = 0.0595, d = 2}, near = {u = 0.4, v = 0.25},
    rhs = function(u, p)
      local reaction = u.u * u.v ^ 2
      return {u = p.F * (1 - u.u) - reaction + p.d * laplacian(u.u), v = reaction - (p.F + p.k) * u.v + laplacian(u.v)}
    end,
  }:with(params)
end

--- The Fisher–KPP equation u_t = ru(1 − u) + d∇²u.
---@param params? {r?: number, d?: number}
---@return Model
function models.fisher_kpp(params)
  return rps.pde{
    vars = {"u"}, params = {r = 1, d = 1}, positive = true,
    rhs = function(u, p) return {p.r * u.u * (1 - u.u) + p.d * laplacian(u.u)} end,
  }:with(params)
end

--- The Nagumo equation u_t = u(1 − u)(u − a) + ∇²u, which is bistable for 0 < a < 1.
---@param params? {a?: number}
---@return Model
function models.nagumo(params)
  return rps.pde{
    vars = {"u"}, params = {a = 0.25},
    rhs = function(u, p) return {u.u * (1 - u.u) * (u.u - p.a) + laplacian(u.u)} end,
  }:with(params)
end

--- The Kuramoto–Sivashinsky equation u_t = −uu_x − u_xx − νu_xxxx. Its waves keep the mean of their guess.
---@param params? {nu?: number}
---@return Model
function models.kuramoto_sivashinsky(params)
  return rps.pde{
    vars = {"u"}, params = {nu = 1},
    rhs = function(u, p) return {-dx(u.u ^ 2) / 2 - dx(u.u, 2) - p.nu * dx(u.u, 4)} end,
  }:with(params)
end

return models
