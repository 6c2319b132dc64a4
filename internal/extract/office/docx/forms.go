package extract

import (
	"strconv"
	"strings"
)

// longestFieldCode is as much of a field's code as we look at.
const longestFieldCode = 1024

// docxField is a field that has begun. Its code comes first, and then its result, if it has one.
type docxField struct {
	code      string
	hasResult bool
	// isWritten is set for a box or a list, whose state says more than its result.
	isWritten bool
}

// docxFields are the open fields, the innermost last.
type docxFields struct {
	open []docxField
	// inCode and written count those that have not reached their result, and those that need none.
	inCode, written int
}

// hideText reports text that is the result of a field within another's code, as in a condition.
func (f *docxFields) hideText() bool {
	if len(f.open) == 0 {
		return false
	}
	if f.open[len(f.open)-1].hasResult {
		return f.inCode > 0 || f.written > 0
	}
	return f.inCode > 1
}

// endParagraph keeps a box or a list that lacks its end from hiding the rest of the document.
func (f *docxFields) endParagraph() {
	if f.written > 0 {
		*f = docxFields{}
	}
}

func (f *docxFields) addCode(code string) {
	if last := len(f.open) - 1; last >= 0 && len(f.open[last].code) < longestFieldCode {
		f.open[last].code += code
	}
}

func (s *docxStory) fieldMark(n *officeNode) {
	fields := &s.fields
	kind := n.attr("fldCharType")
	if kind == "begin" {
		field := docxField{isWritten: s.formField(n.child("ffData"))}
		if field.isWritten {
			fields.written++
		}
		fields.inCode++
		fields.open = append(fields.open, field)
		return
	}
	if len(fields.open) == 0 {
		return
	}
	field := &fields.open[len(fields.open)-1]
	if !field.hasResult {
		fields.inCode--
	}
	if kind != "end" {
		field.hasResult = true
		return
	}
	if field.isWritten {
		fields.written--
	}
	fields.open = fields.open[:len(fields.open)-1]
	if !field.hasResult && fields.inCode == 0 {
		s.write(docxShownCode(field.code))
	}
}

// docxShownCode gives the text of the fields that keep it in their code and have no result.
func docxShownCode(code string) string {
	words := strings.Fields(code)
	if len(words) < 2 {
		return ""
	}
	switch strings.ToUpper(words[0]) {
	case "MACROBUTTON", "GOTOBUTTON":
		return strings.Join(words[2:], " ")
	case "SYMBOL":
		_, font, _ := strings.Cut(code, `"`)
		font, _, _ = strings.Cut(font, `"`)
		if sign, err := strconv.ParseInt(words[1], 0, 32); err == nil {
			return officeSymbols(font, string(rune(sign)))
		}
	}
	return ""
}

// formField writes the state of a box or a drop-down list of the older kind, and reports whether it was one.
func (s *docxStory) formField(data *officeNode) bool {
	if box := data.child("checkBox"); box != nil {
		state := box.child("checked")
		if state == nil {
			state = box.child("default")
		}
		s.box(state.isOn())
		return true
	}
	list := data.child("ddList")
	chosen := list.child("result").number("val", list.child("default").number("val", 0))
	for entry := range list.all("listEntry") {
		if chosen == 0 {
			s.write(entry.val())
			return true
		}
		chosen--
	}
	return false
}

func (s *docxStory) box(ticked bool) {
	if m := s.run.mark(); m != struck && m != hidden {
		s.checkbox(ticked)
	} else if ticked {
		s.write(" ☒ ")
	} else {
		s.write(" ☐ ")
	}
}

// control reads a content control, which may hold anything from a run to the rows of a table.
func (s *docxStory) control(n *officeNode) {
	properties := n.child("sdtPr")
	content := n.child("sdtContent")
	switch box := properties.child("checkbox"); {
	case box != nil:
		outer := s.pendingBox
		s.pendingBox = box
		s.elements(content)
		s.writePendingBox()
		s.pendingBox = outer
	case properties.child("showingPlcHdr").isOn():
		outer := s.inPlaceholder
		s.inPlaceholder = true
		s.elements(content)
		s.writePrompt()
		s.inPlaceholder = outer
	default:
		s.elements(content)
	}
}

// writePendingBox writes a control's state in place of its sign, which may be any picture in any font.
func (s *docxStory) writePendingBox() {
	if box := s.pendingBox; box != nil {
		s.pendingBox = nil
		s.box(box.child("checked").isOn())
	}
}

// writePrompt keeps the prompt of a control that nobody has filled in from reading as its value.
func (s *docxStory) writePrompt() {
	if s.prompt.Len() > 0 {
		s.note("placeholder", s.prompt.String())
		s.prompt.Reset()
	}
}
