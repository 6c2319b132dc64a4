package html

import "strings"

// The CSS properties that change what a page says.
const (
	display = iota
	visibility
	decoration
	verticalAlign
	whiteSpace
	listStyle
	counter
	properties
)

const (
	// maxSelectors bounds the memory for a page's rules.
	maxSelectors = 100_000
	// maxValue is far more than the keywords of any of our properties need.
	maxValue = 200
	// The weights put an id above a class, and both above the order of rules.
	classWeight = 1 << 26
	idWeight    = 1 << 28
)

// elementStyle holds the value of each property, or "".
type elementStyle [properties]string

// styleRule is what all the rules for one selector say.
type styleRule struct {
	style  elementStyle
	weight [properties]int
	// mayShow is set if a rule that we do not follow shows such elements. In doubt, text is kept.
	mayShow bool
}

// Styles holds the rules with the simple selectors p, .a, #a, p.a and p#a.
type Styles struct {
	rules map[string]*styleRule
	count int
	// shared holds the rules of a book's style sheets, or is nil.
	shared *Styles
}

func parseStyle(declarations string) (style elementStyle) {
	for declaration := range strings.SplitSeq(declarations, ";") {
		name, value, _ := strings.Cut(declaration, ":")
		if len(value) > maxValue {
			continue
		}
		value, _, _ = strings.Cut(value, "!")
		value = strings.ToLower(strings.TrimSpace(value))
		switch strings.ToLower(strings.TrimSpace(name)) {
		case "display":
			style[display] = value
		case "visibility":
			style[visibility] = value
		case "text-decoration", "text-decoration-line":
			style[decoration] = value
		case "vertical-align":
			style[verticalAlign] = value
		case "white-space":
			style[whiteSpace] = value
		case "list-style", "list-style-type":
			style[listStyle] = value
		case "counter-reset", "counter-increment":
			style[counter] = value
		}
	}
	return style
}

func withoutComments(sheet string) string {
	var kept strings.Builder
	for sheet != "" {
		before, rest, _ := strings.Cut(sheet, "/*")
		kept.WriteString(before)
		_, sheet, _ = strings.Cut(rest, "*/")
	}
	return strings.NewReplacer("<!--", "", "-->", "", "<![CDATA[", "", "]]>", "").Replace(kept.String())
}

// Add takes in a style sheet.
func (s *Styles) Add(sheet string) {
	if !strings.Contains(sheet, "{") {
		return
	}
	sheet = withoutComments(sheet)
	depth := 0
	selectors := ""
	isForOtherMedia := false
	for end := strings.IndexAny(sheet, "{}"); end >= 0; end = strings.IndexAny(sheet, "{}") {
		text := sheet[:end]
		if sheet[end] == '{' {
			selectors = text[strings.LastIndexByte(text, ';')+1:]
			if depth == 0 {
				isForOtherMedia = strings.Contains(selectors, "@media print") || strings.Contains(selectors, "max-width")
			}
			depth++
		} else {
			if !isForOtherMedia {
				s.addRule(selectors, parseStyle(text), depth > 1)
			}
			selectors = ""
			depth = max(depth-1, 0)
		}
		sheet = sheet[end+1:]
	}
}

func (s *Styles) addRule(selectors string, style elementStyle, isConditional bool) {
	if style == (elementStyle{}) {
		return
	}
	s.count++
	shows := (style[display] != "" && style[display] != "none") || style[visibility] == "visible"
	for selector := range strings.SplitSeq(selectors, ",") {
		selector = strings.ToLower(strings.TrimSpace(selector))
		names := strings.Count(selector, ".") + strings.Count(selector, "#")
		if !isConditional && names <= 1 && !strings.ContainsAny(selector, " \t\n>+~:[*@") {
			s.rule(selector).set(style, s.count+strings.Count(selector, ".")*classWeight+strings.Count(selector, "#")*idWeight)
		} else if shows {
			s.markAsShown(selector)
		}
	}
}

// markAsShown notes the names in the last part of a selector, such as .tab and .active in "div > .tab.active".
func (s *Styles) markAsShown(selector string) {
	subject := selector[strings.LastIndexAny(selector, " \t\n>+~")+1:]
	if end := strings.IndexAny(subject, ":["); end >= 0 {
		subject = subject[:end]
	}
	for subject != "" {
		start := max(strings.LastIndexAny(subject, ".#"), 0)
		s.rule(subject[start:]).mayShow = true
		subject = subject[:start]
	}
}

func (s *Styles) rule(selector string) *styleRule {
	if s.rules == nil {
		s.rules = map[string]*styleRule{}
	}
	rule := s.rules[selector]
	if rule == nil {
		rule = &styleRule{}
		if len(s.rules) < maxSelectors {
			s.rules[selector] = rule
		}
	}
	return rule
}

func (r *styleRule) set(style elementStyle, weight int) {
	for property, value := range style {
		if value != "" {
			r.style[property] = value
			r.weight[property] = weight
		}
	}
}

// merge takes from other what outweighs its own.
func (r *styleRule) merge(other *styleRule, mayShow bool) {
	if other == nil {
		return
	}
	for property, value := range other.style {
		isInDoubt := mayShow && ((property == display && value == "none") || property == visibility)
		if other.weight[property] > r.weight[property] && !isInDoubt {
			r.style[property] = value
			r.weight[property] = other.weight[property]
		}
	}
}

// of gives an element's style, from the rules and its own attribute.
func (s *Styles) of(tag tag) elementStyle {
	var merged styleRule
	s.shared.apply(tag, &merged)
	s.apply(tag, &merged)
	merged.set(parseStyle(tag.get("style")), 0)
	return merged.style
}

func (s *Styles) apply(tag tag, merged *styleRule) {
	if s == nil || len(s.rules) == 0 || len(tag.Data) > maxValue {
		return
	}
	applyName := func(name, qualified string) {
		rule := s.rules[name]
		mayShow := rule != nil && rule.mayShow
		merged.merge(rule, mayShow)
		merged.merge(s.rules[qualified], mayShow)
	}
	applyName(tag.Data, tag.Data)
	for class := range strings.FieldsSeq(tag.keyword("class")) {
		applyName("."+class, tag.Data+"."+class)
	}
	if id := tag.keyword("id"); id != "" {
		applyName("#"+id, tag.Data+"#"+id)
	}
}
