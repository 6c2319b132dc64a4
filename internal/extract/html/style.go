package extract

import "strings"

// The CSS properties that change what a page says.
const (
	htmlDisplay = iota
	htmlVisibility
	htmlDecoration
	htmlVerticalAlign
	htmlWhiteSpace
	htmlListStyle
	htmlCounter
	htmlProperties
)

const (
	// htmlMaxSelectors bounds the memory for a page's rules.
	htmlMaxSelectors = 100_000
	// htmlMaxValue is far more than the keywords of any of our properties need.
	htmlMaxValue = 200
	// The weights put an id above a class, and both above the order of rules.
	htmlClassWeight = 1 << 26
	htmlIDWeight    = 1 << 28
)

// htmlStyle holds the value of each property, or "".
type htmlStyle [htmlProperties]string

// htmlRule is what all the rules for one selector say.
type htmlRule struct {
	style  htmlStyle
	weight [htmlProperties]int
	// mayShow is set if a rule that we do not follow shows such elements. In doubt, text is kept.
	mayShow bool
}

// htmlStyles holds the rules with the simple selectors p, .a, #a, p.a and p#a.
type htmlStyles struct {
	rules map[string]*htmlRule
	count int
	// shared holds the rules of a book's style sheets, or is nil.
	shared *htmlStyles
}

func htmlParseStyle(declarations string) (style htmlStyle) {
	for declaration := range strings.SplitSeq(declarations, ";") {
		name, value, _ := strings.Cut(declaration, ":")
		if len(value) > htmlMaxValue {
			continue
		}
		value, _, _ = strings.Cut(value, "!")
		value = strings.ToLower(strings.TrimSpace(value))
		switch strings.ToLower(strings.TrimSpace(name)) {
		case "display":
			style[htmlDisplay] = value
		case "visibility":
			style[htmlVisibility] = value
		case "text-decoration", "text-decoration-line":
			style[htmlDecoration] = value
		case "vertical-align":
			style[htmlVerticalAlign] = value
		case "white-space":
			style[htmlWhiteSpace] = value
		case "list-style", "list-style-type":
			style[htmlListStyle] = value
		case "counter-reset", "counter-increment":
			style[htmlCounter] = value
		}
	}
	return style
}

func htmlWithoutComments(sheet string) string {
	var kept strings.Builder
	for sheet != "" {
		before, rest, _ := strings.Cut(sheet, "/*")
		kept.WriteString(before)
		_, sheet, _ = strings.Cut(rest, "*/")
	}
	return strings.NewReplacer("<!--", "", "-->", "", "<![CDATA[", "", "]]>", "").Replace(kept.String())
}

// add takes in a style sheet.
func (s *htmlStyles) add(sheet string) {
	if !strings.Contains(sheet, "{") {
		return
	}
	sheet = htmlWithoutComments(sheet)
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
				s.addRule(selectors, htmlParseStyle(text), depth > 1)
			}
			selectors = ""
			depth = max(depth-1, 0)
		}
		sheet = sheet[end+1:]
	}
}

func (s *htmlStyles) addRule(selectors string, style htmlStyle, isConditional bool) {
	if style == (htmlStyle{}) {
		return
	}
	s.count++
	shows := (style[htmlDisplay] != "" && style[htmlDisplay] != "none") || style[htmlVisibility] == "visible"
	for selector := range strings.SplitSeq(selectors, ",") {
		selector = strings.ToLower(strings.TrimSpace(selector))
		names := strings.Count(selector, ".") + strings.Count(selector, "#")
		if !isConditional && names <= 1 && !strings.ContainsAny(selector, " \t\n>+~:[*@") {
			s.rule(selector).set(style, s.count+strings.Count(selector, ".")*htmlClassWeight+strings.Count(selector, "#")*htmlIDWeight)
		} else if shows {
			s.markAsShown(selector)
		}
	}
}

// markAsShown notes the names in the last part of a selector, such as .tab and .active in "div > .tab.active".
func (s *htmlStyles) markAsShown(selector string) {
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

func (s *htmlStyles) rule(selector string) *htmlRule {
	if s.rules == nil {
		s.rules = map[string]*htmlRule{}
	}
	rule := s.rules[selector]
	if rule == nil {
		rule = &htmlRule{}
		if len(s.rules) < htmlMaxSelectors {
			s.rules[selector] = rule
		}
	}
	return rule
}

func (r *htmlRule) set(style htmlStyle, weight int) {
	for property, value := range style {
		if value != "" {
			r.style[property] = value
			r.weight[property] = weight
		}
	}
}

// merge takes from other what outweighs its own.
func (r *htmlRule) merge(other *htmlRule, mayShow bool) {
	if other == nil {
		return
	}
	for property, value := range other.style {
		isInDoubt := mayShow && ((property == htmlDisplay && value == "none") || property == htmlVisibility)
		if other.weight[property] > r.weight[property] && !isInDoubt {
			r.style[property] = value
			r.weight[property] = other.weight[property]
		}
	}
}

// of gives an element's style, from the rules and its own attribute.
func (s *htmlStyles) of(tag htmlTag) htmlStyle {
	var merged htmlRule
	s.shared.apply(tag, &merged)
	s.apply(tag, &merged)
	merged.set(htmlParseStyle(tag.get("style")), 0)
	return merged.style
}

func (s *htmlStyles) apply(tag htmlTag, merged *htmlRule) {
	if s == nil || len(s.rules) == 0 || len(tag.Data) > htmlMaxValue {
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
