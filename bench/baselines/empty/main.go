// Command empty is the baseline for the time that a Go program needs to start and stop.
package main

func main() {}
