-- Fails on its second line
error("as promised")
