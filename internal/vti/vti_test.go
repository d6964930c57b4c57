package vti

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"testing"
)

func TestFileIsXMLWithTheGridAndTheBytes(t *testing.T) {
	im := Image{Time: 0.1, Points: [3]int{2, 1, 1}, Origin: [3]float64{0.25}, Spacing: [3]float64{0.5, 1, 1},
		Names: []string{`a<"b"`}, Values: func(int) []float64 { return []float64{1, -2} }}
	var text bytes.Buffer
	if err := im.Encode(&text); err != nil {
		t.Fatal(err)
	}
	var file struct {
		ImageData struct {
			WholeExtent string `xml:",attr"`
			Origin      string `xml:",attr"`
			Time        string `xml:"FieldData>DataArray"`
			Array       struct {
				Name string `xml:",attr"`
				Data string `xml:",chardata"`
			} `xml:"Piece>PointData>DataArray"`
		}
	}
	if err := xml.Unmarshal(text.Bytes(), &file); err != nil {
		t.Fatal(err)
	}
	got := file.ImageData
	data, _ := base64.StdEncoding.DecodeString(got.Array.Data)
	const want = "\x10\x00\x00\x00\x00\x00\x00\x00" + "\x00\x00\x00\x00\x00\x00\xf0\x3f" + "\x00\x00\x00\x00\x00\x00\x00\xc0"
	if got.WholeExtent != "0 1 0 0 0 0" || got.Origin != "0.25 0 0" || got.Time != "0.1" ||
		got.Array.Name != im.Names[0] || string(data) != want {
		t.Errorf("got %s", &text)
	}
}
