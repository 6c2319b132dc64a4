package uql

import (
	"strconv"
	"strings"
	"time"
)

// date is an operand that names an instant or a whole day, in UTC.
type date struct {
	at       time.Time
	wholeDay bool
	relative bool
}

// parseDate reads an ISO date, or <T>, <T-7> and <T+7>, which count days from now.
func parseDate(s string, now time.Time) (date, bool) {
	if strings.HasPrefix(s, "<T") && strings.HasSuffix(s, ">") {
		days, ok := parseDayOffset(s[len("<T") : len(s)-len(">")])
		if !ok {
			return date{}, false
		}
		return date{at: now.UTC().Truncate(time.Second).AddDate(0, 0, days), relative: true}, true
	}
	at, wholeDay, ok := parseISO(s)
	return date{at: at, wholeDay: wholeDay}, ok && isPrintableYear(at)
}

// maxDayOffset is about 270 years, which keeps a relative date within the years that ISO can print.
const maxDayOffset = 99999

// parseDayOffset reads the "-7" of <T-7>. The sign is required, and no offset at all means today.
func parseDayOffset(offset string) (days int, ok bool) {
	if offset == "" {
		return 0, true
	}
	days, err := strconv.Atoi(offset)
	signed := offset[0] == '-' || offset[0] == '+'
	return days, err == nil && signed && days >= -maxDayOffset && days <= maxDayOffset
}

// lastYear is the last that ISO's four digits can hold.
const lastYear = 9999

func isPrintableYear(at time.Time) bool { return at.Year() >= 1 && at.Year() <= lastYear }

func parseISO(s string) (at time.Time, wholeDay, ok bool) {
	if len(s) < len(time.DateOnly) || s[yearLength] != '-' {
		return time.Time{}, false, false
	}
	s = strings.Replace(s, " ", "T", 1)
	for _, layout := range [...]string{time.RFC3339, time.DateOnly, "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", "2006-01-02T15:04"} {
		if at, err := time.Parse(layout, s); err == nil {
			return at.UTC(), layout == time.DateOnly, true
		}
	}
	return time.Time{}, false, false
}

// namesADay reports whether "equals" with this text means a day and not the text.
func namesADay(text string) bool {
	d, ok := parseDate(text, time.Unix(0, 0))
	return ok && (d.wholeDay || d.relative)
}

// compareWith gives the test with this date as its operand. The server orders only
// instants, so "<= a day" becomes "< the start of the next day", and ">" likewise.
func (d date) compareWith(test Rule) Rule {
	with := func(op Op, at time.Time, layout string) Rule {
		return Rule{Op: op, Field: test.Field, Path: test.Path, As: test.As, Value: at.Format(layout)}
	}
	next := d.at.AddDate(0, 0, 1)
	switch {
	case test.Op == NotEquals:
		return Negate(d.compareWith(Negate(test)))
	case test.Op == Equals && (d.wholeDay || d.relative):
		return with(On, d.at, time.DateOnly)
	case test.Op == Equals:
		return with(On, d.at, time.RFC3339Nano)
	case !d.wholeDay || test.Op == LessThan || test.Op == GreaterThanOrEqual:
		return with(test.Op, d.at, time.RFC3339Nano)
	case next.Year() > lastYear: // 9999-12-31 often stands for "never"
		return with(test.Op, next.Add(-time.Nanosecond), time.RFC3339Nano)
	case test.Op == LessThanOrEqual:
		return with(LessThan, next, time.RFC3339)
	default:
		return with(GreaterThanOrEqual, next, time.RFC3339)
	}
}

func isOn(text, operand string) bool {
	at, _, ok := parseISO(text)
	wanted, wholeDay, _ := parseISO(operand)
	if wholeDay {
		at = at.Truncate(24 * time.Hour)
	}
	return ok && at.Equal(wanted)
}

// onAsBounds widens an On test to a lower and an upper bound. It also asks for the
// same text, in case the server does not take a day without a time for a date.
func onAsBounds(on Rule) Rule {
	d, _ := parseDate(on.Value.(string), time.Time{})
	test := func(op Op) Rule { return Rule{Op: op, Path: on.Path, Value: on.Value} }
	return Any(test(Equals), All(d.compareWith(test(GreaterThanOrEqual)), d.compareWith(test(LessThanOrEqual))))
}
