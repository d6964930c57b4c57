package atomicfile

// tryLock takes no lock, since one would stop the rename. Windows itself refuses to remove an open file.
func tryLock(string) (unlock func(), _ lockState) { return func() {}, lockUnknown }
