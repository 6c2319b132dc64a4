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
		days, offset := 0, s[2:len(s)-1]
		if offset != "" {
			var err error
			if days, err = strconv.Atoi(offset); err != nil || (offset[0] != '-' && offset[0] != '+') || days < -99999 || days > 99999 {
				return date{}, false
			}
		}
		return date{at: now.UTC().Truncate(time.Second).AddDate(0, 0, days), relative: true}, true
	}
	at, wholeDay, ok := parseISO(s)
	return date{at: at, wholeDay: wholeDay}, ok && at.Year() >= 1 && at.Year() <= 9999
}

func parseISO(s string) (at time.Time, wholeDay, ok bool) {
	if len(s) < len(time.DateOnly) || s[4] != '-' {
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

// compareWith turns an equality or an ordering with a date into orderings
// against instants, which is all that the server knows.
func (d date) compareWith(test Rule) Rule {
	bound := func(op Op, at time.Time) Rule {
		return Rule{Op: op, Field: test.Field, Path: test.Path, Value: at.Format(time.RFC3339Nano)}
	}
	day := d.at.Truncate(24 * time.Hour)
	endOfDay := bound(LessThan, day.AddDate(0, 0, 1))
	if day.AddDate(0, 0, 1).Year() > 9999 { // 9999-12-31 often stands for "never"
		endOfDay = bound(LessThanOrEqual, day.Add(24*time.Hour-time.Second))
	}
	switch {
	case test.Op == NotEquals:
		return Negate(d.compareWith(Negate(test)))
	case test.Op == Equals && (d.wholeDay || d.relative):
		within := All(bound(GreaterThanOrEqual, day), endOfDay)
		if test.Field != Meta {
			return within
		}
		// The text test holds even on a server that reads no bare day as a date.
		return Any(Rule{Op: Equals, Path: test.Path, Value: day.Format(time.DateOnly)}, within)
	case test.Op == Equals:
		return All(bound(GreaterThanOrEqual, d.at), bound(LessThanOrEqual, d.at))
	case d.wholeDay && test.Op == LessThanOrEqual:
		return endOfDay
	case d.wholeDay && test.Op == GreaterThan && endOfDay.Op == LessThan:
		return bound(GreaterThanOrEqual, day.AddDate(0, 0, 1))
	case d.wholeDay && test.Op == GreaterThan:
		endOfDay.Op = GreaterThan
		return endOfDay
	}
	return bound(test.Op, d.at)
}
