package output

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"unique-cli/internal/kb/search"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/words"
)

const (
	// narrowestPassage keeps some words readable, even if the lines must then wrap.
	narrowestPassage = 12
	// hitsPerFile is how many of a file's hits the first screen shows, where other files have some too.
	hitsPerFile = 3
	// filesWanted is how many files the first screen tries to show, if need be with fewer hits for each.
	filesWanted = 3
	// mostCopiesNamed and linesOfCopies bound the room for the other files that hold a passage.
	mostCopiesNamed, linesOfCopies = 8, 4
)

// Screen is the room for the hits of a search.
type Screen struct {
	Columns, Rows int
	// Scrolls is set if there is a pager, so that what does not fit the first screen may follow it.
	Scrolls bool
	// ShowsAll is set if every hit must show by itself.
	ShowsAll bool
}

// equalHits are the numbers of some hits that have the same text, each in another file. The first stands for them all.
type equalHits []int

func groupEqual(hits []search.Hit) (groups []equalHits) {
	// open has the groups of each text. A file that repeats a passage, on other pages, starts another.
	open := map[string][]int{}
	repeats := map[[2]string]int{}
	for number, hit := range hits {
		text := oneLine(hit.Text)
		repeat := repeats[[2]string{hit.ID, text}]
		repeats[[2]string{hit.ID, text}]++
		if repeat == len(open[text]) {
			open[text] = append(open[text], len(groups))
			groups = append(groups, nil)
		}
		group := open[text][repeat]
		groups[group] = append(groups[group], number)
	}
	return groups
}

// NeedPaths picks the hits whose paths the screen may show.
func (s Screen) NeedPaths(hits []search.Hit) (picked []*search.Hit) {
	if s.ShowsAll || s.Scrolls {
		return search.AllHits(hits)
	}
	const leastRowsPerFile = 2
	files := map[string]bool{}
	for _, group := range groupEqual(hits) {
		id := hits[group[0]].ID
		if !files[id] && len(files) > s.Rows/leastRowsPerFile {
			continue
		}
		files[id] = true
		for _, number := range group[:min(len(group), 1+mostCopiesNamed)] {
			picked = append(picked, &hits[number])
		}
	}
	return picked
}

// hitScreen chooses and draws the hits for a person.
type hitScreen struct {
	Screen
	numbered bool
	hits     []search.Hit
	phrases  []string
	marker   *Marker
	groups   []equalHits
	// drawn has the lines of each group that has been looked at. Only those are parsed.
	drawn map[int][]layout.Line
	// labelWidth is that of the widest number with its pages.
	labelWidth int
}

// fileHits is a file's part of the screen.
type fileHits struct {
	// shown are the numbers of its groups, and more counts its hits that are not in them.
	shown []int
	more  int
}

// HitsOnScreen prints, for a person, each file's path with its passages under it. So that the first screen shows the range,
// equal passages are one hit, and a file gets only a few. It says how many hits it has shown or named.
func (p *Printer) HitsOnScreen(hits []search.Hit, q search.Query, screen Screen) (shown int) {
	s := &hitScreen{Screen: screen, numbered: p.Numbered, hits: hits, phrases: q.Phrases, marker: NewMarker(q.Text), drawn: map[int][]layout.Line{}}
	for number := range hits {
		s.labelWidth = max(s.labelWidth, len(s.label(number)))
		s.groups = append(s.groups, equalHits{number})
	}
	if !screen.ShowsAll {
		s.groups = groupEqual(hits)
	}
	for _, file := range s.choose() {
		first := hits[s.groups[file.shown[0]][0]]
		p.Lines(pathLine(cmp.Or(first.Path, first.Name()), file.more, screen.Columns))
		for _, group := range file.shown {
			p.Lines(s.linesOf(group)...)
			shown += len(s.groups[group])
		}
	}
	return shown
}

func (s *hitScreen) choose() []*fileHits {
	if s.ShowsAll {
		all, _ := s.fill(len(s.hits), math.MaxInt)
		return all
	}
	files := map[string]bool{}
	for _, group := range s.groups {
		files[s.hits[group[0]].ID] = true
	}
	perFile := len(s.hits)
	chosen, fits := s.fill(perFile, s.Rows)
	for fewer := hitsPerFile; !fits && len(files) > 1 && fewer > 0; fewer-- {
		perFile = fewer
		chosen, _ = s.fill(perFile, s.Rows)
		fits = len(chosen) >= min(len(files), filesWanted)
	}
	if s.Scrolls {
		chosen, _ = s.fill(perFile, math.MaxInt)
	}
	return chosen
}

// fill takes the best hits that fit into so many rows, with a limit for each file. The first one always does.
func (s *hitScreen) fill(perFile, rows int) (chosen []*fileHits, fits bool) {
	byID := map[string]*fileHits{}
	fits = true
	for number, group := range s.groups {
		id := s.hits[group[0]].ID
		file := byID[id]
		if fits && (file == nil || len(file.shown) < perFile) {
			rows -= len(s.linesOf(number))
			if file == nil {
				rows--
			}
			fits = rows >= 0 || number == 0
			if fits && file == nil {
				file = &fileHits{}
				byID[id] = file
				chosen = append(chosen, file)
			}
			if fits {
				file.shown = append(file.shown, number)
				continue
			}
		}
		for _, hit := range group {
			if file := byID[s.hits[hit].ID]; file != nil {
				file.more++
			}
		}
	}
	return chosen, fits
}

// label gives a hit its number for %N, and its pages.
func (s *hitScreen) label(number int) string {
	label := fmt.Sprintf("%3d. ", number+1)
	if s.numbered {
		label = fmt.Sprintf("%-4s ", hitNumber(number+1))
	}
	if hit := s.hits[number]; hit.StartPage > 0 {
		label += pageRange(hit.StartPage, hit.EndPage) + "  "
	}
	return label
}

func (s *hitScreen) linesOf(group int) []layout.Line {
	if s.drawn[group] == nil {
		first, copies := s.groups[group][0], s.groups[group][1:]
		width := max(s.Columns-s.labelWidth, narrowestPassage)
		lines := s.marker.Passage(s.hits[first].Parse(), s.phrases).Lines(width)
		if len(copies) > 0 {
			lines = append(lines, s.copyLines(copies, width)...)
		}
		s.drawn[group] = layout.Hang(layout.Styled(layout.Faint, s.label(first)).Fit(s.labelWidth), s.labelWidth, lines)
	}
	return s.drawn[group]
}

// copyLines names as many of the other files with the same passage as there is room for.
func (s *hitScreen) copyLines(copies []int, width int) (lines []layout.Line) {
	for named := min(len(copies), mostCopiesNamed); named > 0 && (lines == nil || len(lines) > linesOfCopies); named-- {
		var names []string
		for _, number := range copies[:named] {
			name := cmp.Or(s.hits[number].Path, s.hits[number].Name())
			if s.numbered {
				name += " (" + hitNumber(number+1) + ")"
			}
			names = append(names, name)
		}
		text := "also in " + strings.Join(names, ", ")
		if named < len(copies) {
			text += " and " + words.Count(len(copies)-named, "more file")
		}
		lines = layout.Styled(layout.Faint, text).Wrap(layout.Columns(width))
	}
	return lines
}

// pathLine cuts a long path at its start, since the name matters most.
func pathLine(path string, moreHits, columns int) layout.Line {
	var count layout.Line
	if moreHits > 0 {
		count = layout.Styled(layout.Faint, "  ("+words.Count(moreHits, "more hit")+")")
	}
	name := strings.LastIndexByte(path, '/') + 1
	line := slices.Concat(layout.Styled(layout.Folder, path[:name]), layout.Styled(layout.Strong, path[name:]))
	return slices.Concat(line.CutStart(max(columns-count.Width(), narrowestPassage)), count)
}
