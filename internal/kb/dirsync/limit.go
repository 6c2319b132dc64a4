package dirsync

import (
	"errors"
	"strconv"
	"strings"
)

// Limit is a number of files, or a share of them. The zero Limit is none. It is the value of a flag.
type Limit struct {
	text      string
	number    float64
	isPercent bool
}

// Set takes "50" or "2.5%".
func (l *Limit) Set(text string) error {
	digits, isPercent := strings.CutSuffix(text, "%")
	number, err := strconv.ParseFloat(digits, 64)
	allowed := "0123456789"
	if isPercent {
		allowed += "."
	}
	if err != nil || strings.TrimLeft(digits, allowed) != "" || (isPercent && number > 100) {
		return errors.New("give a number of files such as 50, or a share from 0% to 100%")
	}
	*l = Limit{text: text, number: number, isPercent: isPercent}
	return nil
}

func (l *Limit) String() string { return l.text }

// Type names the value in the help.
func (l *Limit) Type() string { return "limit" }

func (l *Limit) isPassedBy(count, all int) bool {
	if l.isPercent {
		return 100*float64(count) > l.number*float64(all)
	}
	return l.text != "" && float64(count) > l.number
}
