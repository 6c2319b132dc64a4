package office

import (
	"strings"
	"unicode"
)

// Equation writes an equation on one line, so that a half does not read as 12.
func Equation(n *Node) string {
	part := func(name string) string { return Equation(n.Child(name)) }
	sign := func(name, usual string) string {
		if chosen := n.Child(n.Name()+"Pr", name); chosen != nil {
			return chosen.Val()
		}
		return usual
	}
	scripts := func() string { return mathScript("_", part("sub")) + mathScript("^", part("sup")) }
	switch n.Name() {
	case "t":
		return n.Content()
	case "del", "moveFrom":
		return ""
	case "f":
		if sign("type", "") == "noBar" {
			return part("num") + "¦" + part("den")
		}
		return " " + mathGroup(part("num")) + "/" + mathGroup(part("den")) + " "
	case "sSup", "sSub", "sSubSup":
		return part("e") + scripts() + " "
	case "sPre":
		return scripts() + " " + part("e")
	case "nary":
		return sign("chr", "∫") + scripts() + " " + part("e")
	case "rad":
		return mathScript(" ^", part("deg")) + "√(" + part("e") + ")"
	case "d":
		return sign("begChr", "(") + mathJoin(n, "e", sign("sepChr", "|")) + sign("endChr", ")")
	case "func":
		return " " + part("fName") + " " + part("e")
	case "limLow":
		return part("e") + mathScript("_", part("lim"))
	case "limUpp":
		return part("e") + mathScript("^", part("lim"))
	case "acc":
		return part("e") + sign("chr", "\u0302")
	case "m":
		return mathJoin(n, "mr", "; ")
	case "mr":
		return mathJoin(n, "e", ", ")
	case "eqArr":
		return mathJoin(n, "e", "; ")
	}
	var text strings.Builder
	for _, kid := range n.Children() {
		text.WriteString(Equation(kid))
	}
	return strings.TrimSpace(text.String())
}

func mathJoin(n *Node, name, separator string) string {
	// A separator is one character. A longer one would be repeated without bound.
	if len(separator) > len("𝄀") {
		separator = "|"
	}
	var parts []string
	for part := range n.All(name) {
		parts = append(parts, Equation(part))
	}
	return strings.Join(parts, separator)
}

func mathScript(sign, text string) string {
	if text == "" {
		return ""
	}
	return sign + mathGroup(text)
}

// mathGroup puts brackets round all but a single number or letter.
func mathGroup(text string) string {
	if len([]rune(text)) == 1 || !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsDigit(r) }) {
		return text
	}
	return "(" + text + ")"
}
