package uql

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestNumbersAsPeopleWriteThem(t *testing.T) {
	for want, spellings := range map[string][]string{
		"1250.50":  {"1'250.50", "1’250.50", "1 250,50", "1\u00a0250.50", "1\u202f250,50", "1,250.50", "1.250,50", "1250,50", " +1250.50 "},
		"-1250.50": {"-1'250.50", "−1250.50", "- 1250.50", "1.250,50-", "(1,250.50)"},
		"1250000":  {"1,250,000", "1.250.000", "1'250'000", "001250000"},
		"1250.0":   {"1'250.-", "1250.–", "1.250,--"},
		"1250.500": {"1250.500", "1'250,500", "1,250.500"},
		"0.250":    {"0.250", "0,250", ".250"},
		"1.25E+06": {"1.25E+06"},
	} {
		for _, text := range spellings {
			number, ok := readNumber(text)
			assert.True(t, ok, text)
			assert.Equal(t, want, string(number), text)
		}
	}
}

func TestANumberIsNeverGuessed(t *testing.T) {
	for _, text := range []string{
		"1,250", "1.250", "-999.000", "", "-", ".", ".-", "5.", "--5", "(-5)", "n/a", "CHF 250", "5%", "12E45", "1.0e999", "NaN",
		"31.12.2025", "2025-01", "1.2.3", "12'50", "1'250 000", "1,25.50", "079 123 456", "1.250,5.0", strings.Repeat("9", 101),
	} {
		_, ok := readNumber(text)
		assert.False(t, ok, text)
	}
}

func TestDatesAsPeopleWriteThem(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2025-12-31T00:00:00Z": {
			"31.12.2025", " 31. 12. 2025 ", "2025-12-31", "31/12/2025", "12/31/2025", "31-12-2025", "2025/12/31", "20251231",
			"31 December 2025", "Dec. 31, 2025", "31. Dezember 2025", "31-DEC-2025", "31 déc. 2025",
		},
		"2025-02-01T00:00:00Z": {"01.02.2025", "1.2.2025", "2025-2-1", "Feb 1 2025"},
		"2025-06-06T00:00:00Z": {"06/06/2025", "June 6, 2025"},
		"2025-12-31T09:30:00Z": {"31.12.2025 09:30", "31.12.2025, 9:30:00", "2025-12-31T10:30:00+01:00"},
	} {
		for _, text := range spellings {
			when, ok := readDate(text)
			assert.True(t, ok, text)
			assert.Equal(t, want, when.at.Format(time.RFC3339), text)
		}
	}
}

func TestADateIsNeverGuessed(t *testing.T) {
	for _, text := range []string{
		"01/02/2025", "01-02-2025", "31.12.25", "12.31.2025", "30.02.2025", "2025", "12.2025", "", "never", "1 jui 2025",
		"01021012", "45657", "31.12.2025 25:00", "12/31/2025 9:30 PM", "<T-7>",
	} {
		_, ok := readDate(text)
		assert.False(t, ok, text)
	}
}
