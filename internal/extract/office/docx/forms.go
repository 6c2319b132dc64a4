package docx

import (
	"strconv"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/office"
)

// longestFieldCode is as much of a field's code as we look at.
const longestFieldCode = 1024

// field is a field that has begun. Its code comes first, and then its result, if it has one.
type field struct {
	code      string
	hasResult bool
	// isWritten is set for a box or a list, whose state says more than its result.
	isWritten bool
}

// fields are the open fields, the innermost last.
type fields struct {
	open []field
	// inCode counts the open fields that have not reached their result, and written those that need none.
	inCode, written int
}

// hideText reports text that is the result of a field within another's code, as in a condition.
func (f *fields) hideText() bool {
	if len(f.open) == 0 {
		return false
	}
	if f.open[len(f.open)-1].hasResult {
		return f.inCode > 0 || f.written > 0
	}
	return f.inCode > 1
}

// EndParagraph keeps a box or a list that lacks its end from hiding the rest of the document.
func (f *fields) endParagraph() {
	if f.written > 0 {
		*f = fields{}
	}
}

func (f *fields) addCode(code string) {
	if last := len(f.open) - 1; last >= 0 && len(f.open[last].code) < longestFieldCode {
		f.open[last].code += code
	}
}

func (s *story) fieldMark(n *office.Node) {
	fields := &s.fields
	kind := n.Attr("fldCharType")
	if kind == "begin" {
		field := field{isWritten: s.formField(n.Child("ffData"))}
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
		s.write(shownCode(field.code))
	}
}

// shownCode gives the text of the fields that keep it in their code and have no result.
func shownCode(code string) string {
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
			return office.Symbols(font, string(rune(sign)))
		}
	}
	return ""
}

// formField writes the state of a box or a drop-down list of the older kind, and reports whether it was one.
func (s *story) formField(data *office.Node) bool {
	if box := data.Child("checkBox"); box != nil {
		state := box.Child("checked")
		if state == nil {
			state = box.Child("default")
		}
		s.box(state.IsOn())
		return true
	}
	list := data.Child("ddList")
	chosen := list.Child("result").Number("val", list.Child("default").Number("val", 0))
	for entry := range list.All("listEntry") {
		if chosen == 0 {
			s.write(entry.Val())
			return true
		}
		chosen--
	}
	return false
}

func (s *story) box(ticked bool) {
	if m := s.run.mark(); m != body.Struck && m != body.Hidden {
		s.Checkbox(ticked)
	} else if ticked {
		s.write(" ☒ ")
	} else {
		s.write(" ☐ ")
	}
}

// control reads a content control, which may hold anything from a run to the rows of a table.
func (s *story) control(n *office.Node) {
	properties := n.Child("sdtPr")
	content := n.Child("sdtContent")
	switch box := properties.Child("checkbox"); {
	case box != nil:
		outer := s.pendingBox
		s.pendingBox = box
		s.elements(content)
		s.writePendingBox()
		s.pendingBox = outer
	case properties.Child("showingPlcHdr").IsOn():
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
func (s *story) writePendingBox() {
	if box := s.pendingBox; box != nil {
		s.pendingBox = nil
		s.box(box.Child("checked").IsOn())
	}
}

// writePrompt keeps the prompt of a control that nobody has filled in from reading as its value.
func (s *story) writePrompt() {
	if s.prompt.Len() > 0 {
		s.Note("placeholder", s.prompt.String())
		s.prompt.Reset()
	}
}
