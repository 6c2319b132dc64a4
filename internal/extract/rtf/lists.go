package rtf

import (
	"strings"

	"unique-cli/internal/extract/html"
)

// listLevels is how many levels a list has.
const listLevels = 9

// lists counts the items of lists, for the few programs that do not store each paragraph's number.
type lists struct {
	isNeeded bool
	// last is the list that is being defined or overridden.
	last           *list
	byID, byNumber map[int]*list
	inOverrides    bool
}

type list struct{ levels []level }

type level struct {
	format, start, items int
	// template is a byte for its length, and then text in which the bytes 0 to 8 stand for the levels' numbers.
	template string
}

func (p *reader) listWord(word string, number int) bool {
	l := &p.lists
	switch {
	case !l.isNeeded:
		return false
	case word == "listtable" || word == "listoverridetable":
		p.destination = toNowhere
		l.inOverrides = word == "listoverridetable"
	case word == "ls" && p.destination == toBody:
		p.list = l.byNumber[number]
	case word == "ilvl":
		p.listLevel = number
	case word == "listid" && l.inOverrides:
		l.last = l.byID[number]
	case word == "ls" && l.inOverrides:
		l.byNumber[number] = l.last
	case word == "list":
		l.last = &list{}
	case l.last == nil || l.inOverrides:
		return false
	case word == "listid":
		l.byID[number] = l.last
	default:
		return p.levelWord(l.last, word, number)
	}
	return true
}

func (p *reader) levelWord(list *list, word string, number int) bool {
	const longestTemplate = 255
	last := len(list.levels) - 1
	switch {
	case word == "listlevel" && len(list.levels) < listLevels:
		list.levels = append(list.levels, level{start: 1})
	case last < 0:
		return false
	case word == "levelnfc":
		list.levels[last].format = number
	case word == "levelstartat":
		list.levels[last].start = number
	case word == "leveltext":
		p.collect(func(text string) { list.levels[last].template = text[:min(len(text), longestTemplate)] })
	default:
		return false
	}
	return true
}

// next counts an item and gives its number.
func (l *list) next(depth int) string {
	if l == nil || depth < 0 || depth >= len(l.levels) || l.levels[depth].template == "" {
		return ""
	}
	l.levels[depth].items++
	for deeper := depth + 1; deeper < len(l.levels); deeper++ {
		l.levels[deeper].items = 0
	}
	var number strings.Builder
	for _, r := range strings.TrimSuffix(l.levels[depth].template[1:], ";") {
		if int(r) < len(l.levels) {
			number.WriteString(l.levels[r].number())
		} else {
			number.WriteRune(r)
		}
	}
	return number.String()
}

func (l level) number() string {
	// kinds are those of HTML, in the order of \levelnfc.
	const kinds = "1IiAa"
	kind := "1"
	if l.format >= 0 && l.format < len(kinds) {
		kind = kinds[l.format : l.format+1]
	}
	return strings.TrimSuffix(html.ListNumber(kind, l.start+max(l.items-1, 0)), ".")
}
