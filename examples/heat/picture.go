package main

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
)

const (
	minPixels = 576 // along a side
	isotherms = 12  // shades on each side of zero
)

// writePNG draws p in bands of equal temperature, from blue through white to red.
func writePNG(path string, p *plate) error {
	side := max(minPixels, p.size)
	img := image.NewRGBA(image.Rect(0, 0, side, side))
	scale := float64(p.size+1) / float64(side)
	for y := range side {
		for x := range side {
			img.SetRGBA(x, y, shade(p.at(float64(x)*scale, float64(y)*scale)))
		}
	}
	var data bytes.Buffer
	if err := png.Encode(&data, img); err != nil {
		return err
	}
	return os.WriteFile(path, data.Bytes(), 0o644)
}

// at interpolates the temperature between four cells.
func (p *plate) at(x, y float64) float64 {
	row := func(y int) float64 {
		i := p.index(int(x), y)
		return mix(p.now[i], p.now[i+1], x-math.Floor(x))
	}
	return mix(row(int(y)), row(int(y)+1), y-math.Floor(y))
}

func shade(temperature float64) color.RGBA {
	full := [3]float64{190, 25, 20}
	if temperature < 0 {
		full = [3]float64{15, 70, 170}
	}
	depth := math.Round(math.Abs(temperature)*isotherms) / isotherms
	channel := func(i int) uint8 { return uint8(mix(250, full[i], depth)) }
	return color.RGBA{R: channel(0), G: channel(1), B: channel(2), A: 255}
}

func mix(a, b, fraction float64) float64 { return a + (b-a)*fraction }
