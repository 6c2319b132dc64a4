package pdf

import (
	"fmt"
	"image"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
)

const (
	// maxStampLength is room for an exhibit number, a fax header and a signing service's line.
	maxStampLength = 200
	// A stamped scan covers this share of its page. On a page without any text, a picture need only be larger than a logo.
	minStampedScanShare = 0.5
	minPictureShare     = 0.05
	// minOutlinedShapes is more than the rules and frames of a blank page: letters may be drawn as shapes.
	minOutlinedShapes = 50
)

// drawing sums up what a page shows.
type drawing struct {
	pictureArea float64
	// largestPicture has the area largestArea.
	largestPicture references.FPDF_PAGEOBJECT
	largestArea    float64
	shapes         int
	// recognized is set by invisible text, which a scanner lays over the picture that it has read.
	recognized bool
}

func (d *document) pageSize() (width, height float64) {
	width = float64(must(d, d.FPDF_GetPageWidthF, requests.FPDF_GetPageWidthF{Page: d.page}).PageWidth)
	height = float64(must(d, d.FPDF_GetPageHeightF, requests.FPDF_GetPageHeightF{Page: d.page}).PageHeight)
	return width, height
}

func (d *document) isScanned(runs []run) bool {
	length := 0
	for _, run := range runs {
		length += utf8.RuneCountInString(strings.TrimSpace(run.Text))
	}
	if length > maxStampLength {
		return false
	}
	drawing := d.drawing()
	width, height := d.pageSize()
	share := drawing.pictureArea / (width * height)
	if length == 0 {
		return share >= minPictureShare || drawing.shapes >= minOutlinedShapes
	}
	return share >= minStampedScanShare && !drawing.recognized
}

func (d *document) drawing() (drawing drawing) {
	for i := range must(d, d.FPDFPage_CountObjects, requests.FPDFPage_CountObjects{Page: d.page}).Count {
		d.measure(&drawing, optional(d.FPDFPage_GetObject(&requests.FPDFPage_GetObject{Page: d.page, Index: i})).PageObject, 1)
	}
	return drawing
}

// stretch is how many times taller than wide the pixels of a scan are shown, if that
// would make its letters unreadable, and else 1. That happens when a small slip is fitted to a whole page.
func (d *document) stretch() float64 {
	const (
		maxReadable = 2.5 // a fax's pixels are rightly twice as tall as wide
		maxUndone   = 20  // more is a background, not a scan
	)
	drawing := d.drawing()
	width, height := d.pageSize()
	rotation := optional(d.FPDFPage_GetRotation(&requests.FPDFPage_GetRotation{Page: d.page})).PageRotation
	if drawing.largestArea < minStampedScanShare*width*height || rotation != 0 {
		return 1
	}
	m := optional(d.FPDFPageObj_GetMatrix(&requests.FPDFPageObj_GetMatrix{PageObject: drawing.largestPicture})).Matrix
	pixels := optional(d.FPDFImageObj_GetImagePixelSize(&requests.FPDFImageObj_GetImagePixelSize{ImageObject: drawing.largestPicture}))
	stretch := math.Abs(float64(m.D/m.A)) * float64(pixels.Width) / float64(pixels.Height)
	if stretch > maxReadable && stretch < maxUndone {
		return stretch
	}
	return 1
}

// measure adds an object whose areas appear enlarged by scale. PDFium bounds how deep groups nest.
func (d *document) measure(drawing *drawing, object references.FPDF_PAGEOBJECT, scale float64) {
	areaScale := func() float64 {
		m := optional(d.FPDFPageObj_GetMatrix(&requests.FPDFPageObj_GetMatrix{PageObject: object})).Matrix
		return scale * math.Abs(float64(m.A*m.D-m.B*m.C))
	}
	switch optional(d.FPDFPageObj_GetType(&requests.FPDFPageObj_GetType{PageObject: object})).Type {
	case enums.FPDF_PAGEOBJ_IMAGE:
		area := areaScale() // a picture is a unit square
		drawing.pictureArea += area
		if area > drawing.largestArea {
			drawing.largestPicture = object
			drawing.largestArea = area
		}
	case enums.FPDF_PAGEOBJ_FORM:
		inner := areaScale()
		for i := range optional(d.FPDFFormObj_CountObjects(&requests.FPDFFormObj_CountObjects{PageObject: object})).Count {
			d.measure(drawing, optional(d.FPDFFormObj_GetObject(&requests.FPDFFormObj_GetObject{PageObject: object, Index: uint64(i)})).PageObject, inner)
		}
	case enums.FPDF_PAGEOBJ_TEXT:
		mode := optional(d.FPDFTextObj_GetTextRenderMode(&requests.FPDFTextObj_GetTextRenderMode{PageObject: object})).TextRenderMode
		drawing.recognized = drawing.recognized || mode == enums.FPDF_TEXTRENDERMODE_INVISIBLE
	default:
		drawing.shapes++
	}
}

// render draws a page for Tesseract, as a grey picture in the PGM format.
func (d *document) render(number int) ([]byte, error) {
	const (
		bestDPI       = 300
		maxSide       = 5000 // pixels, so that a poster fits the sandbox
		pointsPerInch = 72
	)
	d.turnTo(number)
	width, height := d.pageSize()
	dpi := max(1, min(bestDPI, maxSide*pointsPerInch/max(width, height, 1)))
	rendered, err := d.RenderPageInDPI(&requests.RenderPageInDPI{Page: d.page, DPI: int(dpi)})
	if err != nil {
		return nil, fmt.Errorf("page %d cannot be drawn: %s", number, firstLine(err))
	}
	defer rendered.Cleanup()
	drawn, isColour := rendered.Result.RenderedImage.(*image.RGBA)
	if !isColour {
		return nil, fmt.Errorf("page %d was drawn in an unknown format", number)
	}
	size := drawn.Bounds().Size()
	stretch := d.stretch()
	size.Y = max(1, int(float64(size.Y)/stretch))
	picture := fmt.Appendf(make([]byte, 0, size.X*size.Y), "P5\n%d %d\n255\n", size.X, size.Y)
	for y := range size.Y {
		for x := range size.X {
			pixel := drawn.RGBAAt(x, int(float64(y)*stretch))
			ink := math.MaxUint8 - (int(pixel.R)+int(pixel.G)+int(pixel.B))/3
			picture = append(picture, byte(math.MaxUint8-ink*int(pixel.A)/math.MaxUint8))
		}
	}
	return picture, nil
}
