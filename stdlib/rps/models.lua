--- Ready models, found as `rps.models`.
local models = {}

return models
