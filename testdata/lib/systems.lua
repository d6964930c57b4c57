--- Small systems that several tests share.
local systems = {}

--- x' = f(x, p), starting from a value of p.
function systems.scalar(f, p)
  return rps.ode{vars = {"x"}, params = {p = p}, rhs = function(u, q) return {f(u.x, q.p)} end}
end

--- r' = r·growth(r², p) and θ' = omega, in Cartesian coordinates.
function systems.radial(growth, params, omega)
  return rps.ode{vars = {"x", "y"}, params = params, rhs = function(u, p)
    local rate = growth(u.x ^ 2 + u.y ^ 2, p)
    return {rate * u.x - (omega or 1) * u.y, rate * u.y + (omega or 1) * u.x}
  end}
end

--- A guess of a circle.
function systems.circle(radius, period)
  return function(t)
    local angle = 2 * math.pi * t / (period or 2 * math.pi)
    return {x = radius * math.cos(angle), y = radius * math.sin(angle)}
  end
end

--- u'' + lambda·f(u) = 0 with u = 0 at both ends of [0, length].
function systems.string(f, length, lambda)
  return rps.bvp{
    vars = {"u", "v"}, params = {lambda = lambda or 1}, interval = {0, length or 1},
    rhs = function(u, p) return {u.v, -p.lambda * f(u.u)} end,
    bc = function(left, right) return {left.u, right.u} end,
  }
end

--- The A to B reaction in a stirred tank.
function systems.reactor()
  return rps.ode{vars = {"u", "v"}, params = {D = 0, B = 14, beta = 2}, rhs = function(u, p)
    local rate = p.D * (1 - u.u) * math.exp(u.v)
    return {rate - u.u, p.B * rate - (1 + p.beta) * u.v}
  end}
end

return systems
