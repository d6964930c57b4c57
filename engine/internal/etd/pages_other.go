//go:build !linux

package etd

func preferHugePages([]float64) {}
