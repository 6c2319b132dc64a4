package webhook

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"time"
)

// The names of an event's two times, for messages.
const (
	headerTime = "the created-at header"
	bodyTime   = "the body's createdAt"
)

const (
	// firstMilliseconds tells the two units apart: it is 1973 in milliseconds, and the year 5138 in seconds.
	firstMilliseconds = 1e11
	// lastMilliseconds keeps a number within what time.Time can hold.
	lastMilliseconds = 1e15
)

var errNoTime = errors.New("its age is unknown: neither the created-at header nor the body's createdAt is a time; --tolerance 0 checks no time")

// checkAge requires at least one time that can be read, and that each such time is fresh.
// Anyone can rewrite the header, so a fresh header never excuses an old body.
func (v Verifier) checkAge(event Event, header string, now time.Time) error {
	if v.Tolerance == 0 {
		return nil
	}
	sent, hasSent := parseTime(header)
	created, hasCreated := parseTime(string(event.CreatedAt))
	if !hasSent && !hasCreated {
		return errNoTime
	}
	var headerErr, bodyErr error
	if hasSent {
		headerErr = v.checkTolerance(headerTime, now.Sub(sent))
	}
	if hasCreated {
		bodyErr = v.checkTolerance(bodyTime, now.Sub(created))
	}
	return cmp.Or(headerErr, bodyErr)
}

// checkTimesAreReadable requires a time in the header, and in the body unless createdAt is left out.
func (v Verifier) checkTimesAreReadable(event Event, header string) error {
	if v.Tolerance == 0 {
		return nil
	}
	if _, ok := parseTime(header); !ok {
		return fmt.Errorf("%s is missing or not a time in Unix seconds", headerTime)
	}
	if _, ok := parseTime(string(event.CreatedAt)); !ok && event.CreatedAt != "" {
		return fmt.Errorf("%s is not a time in Unix seconds", bodyTime)
	}
	return nil
}

func (v Verifier) checkTolerance(what string, age time.Duration) error {
	age = age.Round(time.Second)
	switch {
	case age > v.Tolerance:
		return fmt.Errorf("%s is %s old, outside the tolerance of %s", what, age, v.Tolerance)
	case age < -v.Tolerance:
		return fmt.Errorf("%s is %s in the future, outside the tolerance of %s", what, age.Abs(), v.Tolerance)
	}
	return nil
}

// parseTime reads RFC 3339, or Unix time in seconds or milliseconds.
func parseTime(text string) (at time.Time, ok bool) {
	if at, err := time.Parse(time.RFC3339, text); err == nil {
		return at, true
	}
	number, err := strconv.ParseFloat(text, 64)
	inRange := number > -lastMilliseconds && number < lastMilliseconds // false for NaN too
	switch {
	case err != nil || !inRange:
		return time.Time{}, false
	case number >= firstMilliseconds:
		return time.UnixMilli(int64(number)), true
	}
	return time.Unix(int64(number), 0), true
}
