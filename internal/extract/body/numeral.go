package body

import (
	"strings"
)

// LargestSpelledNumber is where letters, Roman numerals and words give way to digits, since they grow with the number.
const LargestSpelledNumber = 3999

// Roman writes n in upper-case Roman numerals.
func Roman(n int) string {
	numerals := strings.Fields("M CM D CD C XC L XL X IX V IV I")
	var roman strings.Builder
	for i, value := range []int{1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1} {
		roman.WriteString(strings.Repeat(numerals[i], n/value))
		n %= value
	}
	return roman.String()
}
