package office

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/extract/spreadsheet"
)

// chartPoints are the cached values of a series, or its categories, by their index.
type chartPoints map[int]string

// readChart writes a chart's titles and labels, then its data: a row of categories, and a row for each series.
func (a *File) readChart(part string) error {
	root, err := a.Tree(part)
	if err != nil {
		return err
	}
	for title := range root.All("title") {
		a.chartLabel(title)
	}
	for unit := range root.All("builtInUnit") {
		a.Text(unit.Val())
		a.EndParagraph()
	}
	a.chartData(root)
	for label := range root.All("dLbl") {
		a.chartLabel(label)
	}
	a.EndParagraph()
	if err := a.chartTextBoxes(part); err != nil {
		return err
	}
	return a.Check()
}

func (a *File) chartLabel(label *Node) {
	a.EndParagraph()
	if rich := label.Child("tx", "rich"); rich != nil {
		a.DrawingText(rich)
	} else {
		a.Text(chartName(label))
	}
	a.EndParagraph()
}

// chartTextBoxes does not follow links from the boxes, which could lead back to the chart.
func (a *File) chartTextBoxes(chart string) error {
	p, err := a.LinkedPart(chart)
	if err != nil {
		return err
	}
	for _, part := range p.Targets("chartUserShapes") {
		shapes, err := a.Tree(part)
		if err != nil {
			return err
		}
		a.DrawingText(shapes)
	}
	return nil
}

func (a *File) chartData(root *Node) {
	var heading chartPoints
	var columns []int
	from1904 := root.Child("date1904").IsOn()
	points := func(source *Node) chartPoints { return chartPointsOf(source, from1904) }
	write := func(name string, categories, values chartPoints) {
		if a.Check() != nil {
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
	for series := range root.All("ser") {
		categories := points(cmp.Or(series.Child("cat"), series.Child("xVal")))
		write(chartName(series), categories, points(cmp.Or(series.Child("val"), series.Child("yVal"))))
		if sizes := series.Child("bubbleSize"); sizes != nil {
			write(chartName(series), categories, points(sizes))
		}
	}
	// Waterfalls and the other newer charts keep their data apart from their series.
	names := map[string]string{}
	for series := range root.All("series") {
		id := series.Child("dataId").Val()
		names[id] = cmp.Or(names[id], chartName(series))
	}
	for data := range root.Child("chartData").All("data") {
		write(names[data.Attr("id")], points(data.Child("strDim")), points(data.Child("numDim")))
	}
}

func (a *File) chartRow(name string, points chartPoints, columns []int) {
	a.StartRow()
	a.Cell(name)
	for _, index := range columns {
		a.Cell(points[index])
	}
	a.EndRow()
}

// chartPointsOf joins the levels of a category, such as a year and a quarter, with the outermost first.
func chartPointsOf(source *Node, from1904 bool) chartPoints {
	levels := map[int][]string{}
	code := cmp.Or(source.First("formatCode").Content(), source.Child("lvl").Attr("formatCode"))
	isNumeric := source.First("numCache") != nil || source.Child("numLit") != nil || source.Name() == "numDim"
	for point := range source.All("pt") {
		index := point.Number("idx", len(levels))
		value := cmp.Or(point.Child("v"), point).Content()
		if isNumeric {
			value = chartNumber(value, cmp.Or(point.Attr("formatCode"), code), from1904)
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
	return cmp.Or(spreadsheet.ParseNumberFormat(formatCode).Show(number, from1904), spreadsheet.GeneralNumber(number))
}

// chartName gives the text that a series or a title takes from cells.
func chartName(owner *Node) string {
	var words []string
	for value := range owner.Child("tx").All("v") {
		words = append(words, value.Content())
	}
	return strings.Join(words, " ")
}
