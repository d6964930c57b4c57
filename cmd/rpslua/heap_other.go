//go:build !linux

package main

func preferHugePagesAround([]byte) {}
