#!/usr/bin/env rpslua
-- Greets, at length if asked
print(require("lib.words").greeting, arg[0], ...)
