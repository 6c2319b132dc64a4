package markup

import "slices"

// builder writes a Text, and notes for each part which range of the source it stands for.
type builder struct {
	source string
	text   Text
	plain  []byte
	// line is the one that is being written. Its End is not set yet.
	line Line
	// hadMarkup is set once markup has been left out of that line, and lostLine while the line before held nothing else.
	hadMarkup, lostLine bool
	emphasis            Emphasis
	// inCell is set while line breaks and tabs must become spaces.
	inCell bool
}

// copy writes a range of the source as it is.
func (b *builder) copy(start, end int) { b.put(b.source[start:end], start, end) }

// put writes text in place of a range of the source.
func (b *builder) put(text string, start, end int) {
	if text == "" {
		return
	}
	from := len(b.plain)
	b.plain = append(b.plain, text...)
	if last := len(b.text.runs) - 1; last >= 0 && len(text) == end-start && b.text.runs[last].reaches(from, start) {
		b.text.runs[last].end = end
	} else {
		b.text.runs = append(roomy(b.text.runs), run{plain: from, start: start, end: end})
	}
	if b.emphasis == 0 || text == "\n" {
		return
	}
	if last := len(b.text.Looks) - 1; last >= 0 && b.text.Looks[last].End == from && b.text.Looks[last].Emphasis == b.emphasis {
		b.text.Looks[last].End = len(b.plain)
	} else {
		b.text.Looks = append(b.text.Looks, Look{Start: from, End: len(b.plain), Emphasis: b.emphasis})
	}
}

// roomy doubles a full list. append would grow a long one in much smaller steps, and a table has many runs.
func roomy[T any](list []T) []T {
	if len(list) < cap(list) {
		return list
	}
	return slices.Grow(list, len(list))
}

// reaches reports that the run goes byte by byte, up to these offsets of Plain and of the source.
func (r run) reaches(plain, source int) bool {
	return r.end == source && plain-r.plain == r.end-r.start
}

// hide notes that markup was left out, and the range of its name, in which no word may match.
func (b *builder) hide(nameStart, nameEnd int) {
	b.hadMarkup = true
	if nameStart < nameEnd {
		b.text.names = append(b.text.names, name{start: nameStart, end: nameEnd})
	}
}

func (b *builder) lineIsEmpty() bool { return len(b.plain) == b.line.Start }

// lastByte gives 0 at the start of a line.
func (b *builder) lastByte() byte {
	if b.lineIsEmpty() {
		return 0
	}
	return b.plain[len(b.plain)-1]
}

// space keeps two words apart that markup has parted.
func (b *builder) space(start, end int) {
	if last := b.lastByte(); last != 0 && last != ' ' && last != '\t' {
		b.put(" ", start, end)
	}
}

// endLine ends the line at a line break of the source. A line that held only markup goes, with the blank line that set it off.
func (b *builder) endLine(at int) {
	lines := b.text.Lines
	followsBlank := len(lines) == 0 || lines[len(lines)-1].Start == lines[len(lines)-1].End
	if b.lineIsEmpty() && (b.hadMarkup || (b.lostLine && followsBlank)) {
		b.line = Line{Start: len(b.plain)}
		b.hadMarkup, b.lostLine = false, true
		return
	}
	b.finishLine(at, min(at+1, len(b.source)))
	b.hadMarkup = false
}

// breakLine ends the line where markup does, if it has any text.
func (b *builder) breakLine(at int) {
	if !b.lineIsEmpty() {
		b.finishLine(at, at)
	}
	b.line.Kind = Prose
	b.hadMarkup = true
}

func (b *builder) finishLine(start, end int) {
	b.line.End = len(b.plain)
	b.text.Lines = append(b.text.Lines, b.line)
	b.put("\n", start, end)
	b.line = Line{Start: len(b.plain)}
	b.lostLine = false
}

// finish drops the last line break, unless the source ends with one too.
func (b *builder) finish() *Text {
	t := b.text
	if last := len(t.runs) - 1; last >= 0 && t.runs[last].start == len(b.source) {
		b.plain = b.plain[:t.runs[last].plain]
		t.runs = t.runs[:last]
	}
	t.Plain = b.source
	if string(b.plain) != b.source {
		t.Plain = string(b.plain)
	}
	return &t
}
