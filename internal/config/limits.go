package config

import (
	"errors"
	"strconv"
	"time"
)

// DefaultMaxAge is how long a cached snapshot is used, unless UNIQUE_MAX_AGE says otherwise.
const DefaultMaxAge = 10 * time.Minute

// ParseTime reads a length of time. A bare number is seconds.
func ParseTime(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d < 0 {
		return 0, errors.New("expected a time such as 90s, 10m or 2h")
	}
	return d, nil
}

// SnapshotAge is how long a cached snapshot is used.
func (s Settings) SnapshotAge() time.Duration {
	if age, err := ParseTime(s.MaxAge); err == nil {
		return age
	}
	return DefaultMaxAge
}

// RequestsPerMinute is the most that the server is sent, or 0 for no limit.
func (s Settings) RequestsPerMinute() int {
	rate, _ := strconv.Atoi(s.MaxRate) // Load has checked it
	return rate
}

// RateForm says what IsRate accepts.
const RateForm = "a whole number of requests a minute, or 0 for no limit"

// IsRate reports whether text can be a MaxRate. An empty one is not set.
func IsRate(text string) bool {
	rate, err := strconv.Atoi(text)
	return text == "" || (err == nil && rate >= 0)
}

func (s Settings) validateLimits() error {
	if _, err := ParseTime(s.MaxAge); err != nil && s.MaxAge != "" {
		return errors.New("UNIQUE_MAX_AGE must be a time such as 90s, 10m or 2h")
	}
	if !IsRate(s.MaxRate) {
		return errors.New("UNIQUE_MAX_RATE must be " + RateForm)
	}
	return nil
}
