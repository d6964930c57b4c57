// Package vti writes values on an even grid in VTK's XML format for image data, which ParaView opens.
package vti

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Image is variables at the points of a grid, at one time. An axis that is not in use has one point.
type Image struct {
	Time            float64
	Points          [3]int
	Origin, Spacing [3]float64
	Names           []string
	// Values gives a variable, with x changing fastest.
	Values func(variable int) []float64
}

// Encode writes the file. Its numbers are exact, and it is well-formed XML.
func (im Image) Encode(w io.Writer) error {
	extent := fmt.Sprintf("0 %d 0 %d 0 %d", im.Points[0]-1, im.Points[1]-1, im.Points[2]-1)
	// A failure of the writer lasts, so the last write reports it. ParaView takes TimeValue for the time of a file.
	fmt.Fprintf(w, `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<ImageData WholeExtent="%[1]s" Origin="%[2]s" Spacing="%[3]s">
<FieldData>
<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">%[4]v</DataArray>
</FieldData>
<Piece Extent="%[1]s">
<PointData Scalars="%[5]s">
`, extent, triple(im.Origin), triple(im.Spacing), im.Time, escaped(im.Names[0]))
	for v, name := range im.Names {
		fmt.Fprintf(w, `<DataArray type="Float64" Name="%s" format="binary">`, escaped(name))
		if err := encodeValues(w, im.Values(v)); err != nil {
			return err
		}
		fmt.Fprintln(w, "</DataArray>")
	}
	_, err := io.WriteString(w, "</PointData>\n</Piece>\n</ImageData>\n</VTKFile>\n")
	return err
}

func triple(x [3]float64) string { return fmt.Sprint(x[0], x[1], x[2]) }

func escaped(name string) string {
	var text strings.Builder
	_ = xml.EscapeText(&text, []byte(name)) // a builder cannot fail
	return text.String()
}

// encodeValues writes the number of bytes and then the values, together in base 64.
func encodeValues(w io.Writer, values []float64) error {
	encoder := base64.NewEncoder(base64.StdEncoding, w)
	err := binary.Write(encoder, binary.LittleEndian, uint64(8*len(values)))
	for chunk := range slices.Chunk(values, 1<<13) {
		if err == nil {
			err = binary.Write(encoder, binary.LittleEndian, chunk)
		}
	}
	return errors.Join(err, encoder.Close())
}
