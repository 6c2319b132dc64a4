package spreadsheet

import (
	"fmt"
	"math"
	"strings"
	"time"
)

const (
	// SecondsInDay turns the fraction of a serial day into a time.
	SecondsInDay = 24 * 60 * 60
	// lastSerialDay is 31 December 9999.
	lastSerialDay = 2958465
	// FalseLeapDay is 29 February 1900, which never was, but which Excel counts.
	FalseLeapDay = 60
)

// showDate writes every date as ISO 8601, since 01/02/2025 means two different days.
func (s *numberSection) showDate(serial float64, from1904 bool) string {
	if serial < 0 || serial >= lastSerialDay+1 {
		return GeneralNumber(serial)
	}
	days, fraction := math.Modf(serial)
	dayZero := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		dayZero = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days < FalseLeapDay {
		dayZero = dayZero.AddDate(0, 0, 1)
	}
	precision := time.Second
	if s.has(numberDigit) { // as in ss.00
		precision = time.Millisecond
	}
	at := dayZero.AddDate(0, 0, int(days)).Add(time.Duration(fraction * float64(24*time.Hour)).Round(precision))
	if days == 0 {
		return at.Format(time.TimeOnly + ".999")
	}
	return strings.TrimSuffix(at.Format(time.DateTime+".999"), " 00:00:00")
}

// ISODate writes a date that a file stores as text, such as 2025-03-01T00:00:00.000, as showDate would.
func ISODate(stored string) string {
	for _, layout := range []string{"2006-01-02T15:04:05", time.RFC3339} {
		if at, err := time.Parse(layout, stored); err == nil {
			return strings.TrimSuffix(at.Format(time.DateTime), " 00:00:00")
		}
	}
	return stored
}

// showDuration fills a format such as [h]:mm, whose first unit does not wrap round.
func (s *numberSection) showDuration(days float64) (shown string, isExact bool) {
	if days > lastSerialDay {
		return GeneralNumber(days), true
	}
	step := 1000.0
	if s.has(numberDigit) {
		step = 1
	}
	milliseconds := int64(math.Round(days*SecondsInDay*1000/step) * step)
	left := milliseconds
	var text strings.Builder
	unit := int64(1000)
	for _, token := range s.tokens {
		switch token.kind {
		case numberElapsed, numberClock:
			unit = millisecondsIn(token.text[0])
			fmt.Fprintf(&text, "%0*d", min(len(token.text), 2), left/unit)
			left %= unit
		case numberDigit:
			unit = max(unit/10, 1)
			fmt.Fprint(&text, left/unit)
			left %= unit
		default:
			text.WriteString(token.text)
		}
	}
	return text.String(), left == 0
}

func millisecondsIn(unit byte) int64 {
	switch unit {
	case 'd':
		return SecondsInDay * 1000
	case 'h':
		return time.Hour.Milliseconds()
	case 'm':
		return time.Minute.Milliseconds()
	}
	return time.Second.Milliseconds()
}
