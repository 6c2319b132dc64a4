package spreadsheet

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNumberFormats(t *testing.T) {
	for _, c := range []struct {
		code   string
		number float64
		want   string
	}{
		{"General", 0.00001234, "0.00001234"},
		{"0.00%", 0.0425, "4.25%"},
		{"0.0%", 0.04251, "4.3% (0.04251)"},
		{"0.00", 1.005, "1.01 (1.005)"},
		{"0.00", 0.001, "0.00 (0.001)"},
		{"#,##0", 999999.5, "1,000,000 (999999.5)"},
		{".00", 12.5, "12.50"},
		{"0.##", 3, "3"},
		{`"CHF" #,##0`, 1250000, "CHF 1,250,000"},
		{"CHF #,##0", 1200, "CHF 1,200"},
		{"Fr. 0.00", 5, "Fr. 5.00"},
		{"[$CHF-807] 0.00;[Red]-0.00", -5, "-5.00"},
		{"0;[Red]0", -5, "5 (-5)"},
		{"#,##0_);(#,##0)", -1200, "(1,200)"},
		{`0;-0;"nil"`, 0, "nil"},
		{"00000", 800, "00800"},
		{"000-00-0000", 12345678, "012-34-5678"},
		{`0.0,,"M"`, 1200000, "1.2M (1200000)"},
		{`[>=1000]0,"k";0`, 12, "12"},
		{`[>=1000]0,"k";0`, -12, "-12"},
		{`[=1]"yes";[=0]"no"`, 1, "yes (1)"},
		{"# ?/?", 1.75, "1 3/4"},
		{"# ?/8", 0.3, "2/8 (0.3)"},
		{"0.00E+00", 0.00012, "1.20E-04 (0.00012)"},
		{"##0.0E+0", 12300, "12.3E+3 (12300)"},
		{`General" days"`, 12.5, "12.5 days"},
		{"@", 7, "7"},
		{";;;", 7, ""},
		{"[h]:mm", 1.5625, "37:30"},
		{"[mm]:ss", 0.0625, "90:00"},
		{"dd.mm.yyyy hh:mm", 46082.5, "2026-03-01 12:00:00"},
		{"mmm", 1, "1900-01-01"},
	} {
		assert.Equal(t, c.want, ParseNumberFormat(c.code).Show(c.number, false), c.code)
	}
	assert.Equal(t, "1904-01-02", ParseNumberFormat("d/m/yy").Show(1, true))
}

func FuzzNumberFormat(f *testing.F) {
	for _, code := range []string{`[>1]#,##0.0,"k";(0%);@`, "# ??/16", "##0.0E+0", "[h]:mm:ss.00", `_(* \-yy`} {
		f.Add(code, 1234.5)
	}
	f.Fuzz(func(t *testing.T, code string, number float64) {
		if !math.IsNaN(number) && !math.IsInf(number, 0) {
			assert.Less(t, len(ParseNumberFormat(code).Show(number, false)), 10*longestNumberFormat)
		}
	})
}
