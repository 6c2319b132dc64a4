package extract

import "strings"

// rtfListLevels is how many levels a list has.
const rtfListLevels = 9

// rtfLists counts the items of lists, for the few programs that do not store each paragraph's number.
type rtfLists struct {
	isNeeded bool
	// last is the list that is being defined or overridden.
	last           *rtfList
	byID, byNumber map[int]*rtfList
	inOverrides    bool
}

type rtfList struct{ levels []rtfLevel }

type rtfLevel struct {
	format, start, items int
	// template is a byte for its length, and then text in which the bytes 0 to 8 stand for the levels' numbers.
	template string
}

func (p *rtfReader) listWord(word string, number int) bool {
	l := &p.lists
	switch {
	case !l.isNeeded:
		return false
	case word == "listtable" || word == "listoverridetable":
		p.destination = rtfSilent
		l.inOverrides = word == "listoverridetable"
	case word == "ls" && p.destination == rtfBody:
		p.list = l.byNumber[number]
	case word == "ilvl":
		p.listLevel = number
	case word == "listid" && l.inOverrides:
		l.last = l.byID[number]
	case word == "ls" && l.inOverrides:
		l.byNumber[number] = l.last
	case word == "list":
		l.last = &rtfList{}
	case l.last == nil || l.inOverrides:
		return false
	case word == "listid":
		l.byID[number] = l.last
	default:
		return p.levelWord(l.last, word, number)
	}
	return true
}

func (p *rtfReader) levelWord(list *rtfList, word string, number int) bool {
	const longestTemplate = 255
	last := len(list.levels) - 1
	switch {
	case word == "listlevel" && len(list.levels) < rtfListLevels:
		list.levels = append(list.levels, rtfLevel{start: 1})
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
func (l *rtfList) next(depth int) string {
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

func (l rtfLevel) number() string {
	// kinds are those of HTML, in the order of \levelnfc.
	const kinds = "1IiAa"
	kind := "1"
	if l.format >= 0 && l.format < len(kinds) {
		kind = kinds[l.format : l.format+1]
	}
	return strings.TrimSuffix(htmlListNumber(kind, l.start+max(l.items-1, 0)), ".")
}
