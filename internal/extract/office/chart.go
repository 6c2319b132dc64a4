package extract

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// chartPoints are the cached values of a series, or its categories, by their index.
type chartPoints map[int]string

// readChart writes a chart's titles and labels, then its data: a row of categories, and a row for each series.
func (a *officeFile) readChart(part string) error {
	root, err := a.tree(part)
	if err != nil {
		return err
	}
	for title := range root.all("title") {
		a.chartLabel(title)
	}
	for unit := range root.all("builtInUnit") {
		a.text(unit.val())
		a.endParagraph()
	}
	a.chartData(root)
	for label := range root.all("dLbl") {
		a.chartLabel(label)
	}
	a.endParagraph()
	if err := a.chartTextBoxes(part); err != nil {
		return err
	}
	return a.check()
}

func (a *officeFile) chartLabel(label *officeNode) {
	a.endParagraph()
	if rich := label.child("tx", "rich"); rich != nil {
		a.drawingText(rich)
	} else {
		a.text(chartName(label))
	}
	a.endParagraph()
}

// chartTextBoxes does not follow links from the boxes, which could lead back to the chart.
func (a *officeFile) chartTextBoxes(chart string) error {
	p, err := a.officePart(chart)
	if err != nil {
		return err
	}
	for _, part := range p.targets("chartUserShapes") {
		shapes, err := a.tree(part)
		if err != nil {
			return err
		}
		a.drawingText(shapes)
	}
	return nil
}

func (a *officeFile) chartData(root *officeNode) {
	var heading chartPoints
	var columns []int
	from1904 := root.child("date1904").isOn()
	points := func(source *officeNode) chartPoints { return chartPointsOf(source, from1904) }
	write := func(name string, categories, values chartPoints) {
		if a.check() != nil {
			return
		}
		both := chartPoints{}
		maps.Copy(both, values)
		maps.Copy(both, categories)
		if indexes := slices.Sorted(maps.Keys(both)); !maps.Equal(categories, heading) || !slices.Equal(indexes, columns) {
			heading = categories
			columns = indexes
			a.chartRow("", heading, columns)
		}
		a.chartRow(name, values, columns)
	}
	for series := range root.all("ser") {
		categories := points(cmp.Or(series.child("cat"), series.child("xVal")))
		write(chartName(series), categories, points(cmp.Or(series.child("val"), series.child("yVal"))))
		if sizes := series.child("bubbleSize"); sizes != nil {
			write(chartName(series), categories, points(sizes))
		}
	}
	// Waterfalls and the other newer charts keep their data apart from their series.
	names := map[string]string{}
	for series := range root.all("series") {
		id := series.child("dataId").val()
		names[id] = cmp.Or(names[id], chartName(series))
	}
	for data := range root.child("chartData").all("data") {
		write(names[data.attr("id")], points(data.child("strDim")), points(data.child("numDim")))
	}
}

func (a *officeFile) chartRow(name string, points chartPoints, columns []int) {
	a.startRow()
	a.cell(name)
	for _, index := range columns {
		a.cell(points[index])
	}
	a.endRow()
}

// chartPointsOf joins the levels of a category, such as a year and a quarter, with the outermost first.
func chartPointsOf(source *officeNode, from1904 bool) chartPoints {
	levels := map[int][]string{}
	code := cmp.Or(source.first("formatCode").content(), source.child("lvl").attr("formatCode"))
	isNumeric := source.first("numCache") != nil || source.child("numLit") != nil || source.name() == "numDim"
	for point := range source.all("pt") {
		index := point.number("idx", len(levels))
		value := cmp.Or(point.child("v"), point).content()
		if isNumeric {
			value = chartNumber(value, cmp.Or(point.attr("formatCode"), code), from1904)
		}
		levels[index] = append(levels[index], value)
	}
	points := chartPoints{}
	for index, names := range levels {
		slices.Reverse(names)
		points[index] = strings.Join(names, " ")
	}
	return points
}

// chartNumber shows a value as its cell does, so that a date is no serial number and 4.25% is not 0.0425.
func chartNumber(value, formatCode string, from1904 bool) string {
	number, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return value
	}
	return cmp.Or(parseNumberFormat(formatCode).show(number, from1904), generalNumber(number))
}

// chartName gives the text that a series or a title takes from cells.
func chartName(owner *officeNode) string {
	var words []string
	for value := range owner.child("tx").all("v") {
		words = append(words, value.content())
	}
	return strings.Join(words, " ")
}
