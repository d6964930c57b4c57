package main

import "testing"

func TestSizesCountInPowersOf1024(t *testing.T) {
	for text, want := range map[string]int64{
		"500M": 500 << 20, "8G": 8 << 30, "8gb": 8 << 30, "1.5 GiB": 3 << 29, "20000K": 20000 << 10, "2T": 2 << 40, "99999999999T": 1 << 60,
		"500": 0, "1M": 0, "-8G": 0, "8Q": 0, "G": 0, "1.2.3G": 0, "1,5G": 0,
	} {
		if got, err := parseSize(text); got != want || (err == nil) != (want != 0) {
			t.Errorf("%s gave %d, %v; want %d", text, got, err, want)
		}
	}
}
