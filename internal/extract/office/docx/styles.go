package docx

import (
	"cmp"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/office"
)

// maxStyleChain bounds the styles that are based on one another, which may form a circle.
const maxStyleChain = 32

// format is the formatting that changes what text says. A nil or empty field is inherited.
type format struct {
	strike, doubleStrike, vanish *office.Node
	position, font, dropCap      string
	list, level                  *office.Node
}

// formatOf takes the properties of a run and of a paragraph.
func formatOf(run, paragraph *office.Node) format {
	return format{
		strike:       run.Child("strike"),
		doubleStrike: run.Child("dstrike"),
		vanish:       run.Child("vanish"),
		position:     run.Child("vertAlign").Val(),
		font:         run.Child("rFonts").Attr("ascii"),
		dropCap:      paragraph.Child("framePr").Attr("dropCap"),
		list:         paragraph.Child("numPr", "numId"),
		level:        paragraph.Child("numPr", "ilvl"),
	}
}

func (f format) over(base format) format {
	return format{
		strike:       cmp.Or(f.strike, base.strike),
		doubleStrike: cmp.Or(f.doubleStrike, base.doubleStrike),
		vanish:       cmp.Or(f.vanish, base.vanish),
		position:     cmp.Or(f.position, base.position),
		font:         cmp.Or(f.font, base.font),
		dropCap:      cmp.Or(f.dropCap, base.dropCap),
		list:         cmp.Or(f.list, base.list),
		level:        cmp.Or(f.level, base.level),
	}
}

func (f format) mark() body.Mark {
	switch {
	case f.vanish.IsOn():
		return body.Hidden
	case f.strike.IsOn() || f.doubleStrike.IsOn():
		return body.Struck
	case f.position == "superscript":
		return body.Superscript
	case f.position == "subscript":
		return body.Subscript
	}
	return body.Plain
}

type style struct {
	format  format
	basedOn string
}

type styles struct {
	byID     map[string]style
	defaults format
	// usual is the style of a paragraph that names none.
	usual string
}

func (s *styles) add(n *office.Node) error {
	switch id := n.Attr("styleId"); {
	case n.Name() == "docDefaults":
		s.defaults = formatOf(n.Child("rPrDefault", "rPr"), nil)
	case id != "":
		s.byID[id] = style{format: formatOf(n.Child("rPr"), n.Child("pPr")), basedOn: n.Child("basedOn").Val()}
		if n.Attr("type") == "paragraph" && office.IsTrue(n.Attr("default")) {
			s.usual = id
		}
	}
	return nil
}

// format gives a style with all that it inherits.
func (s *styles) format(id string) format {
	var format format
	for i := 0; id != "" && i < maxStyleChain; i++ {
		format = format.over(s.byID[id].format)
		id = s.byID[id].basedOn
	}
	return format
}

// ofRun gives the format of a run with these properties, in a paragraph whose style has the given format.
func (s *styles) ofRun(properties *office.Node, paragraph format) format {
	character := s.format(properties.Child("rStyle").Val())
	styled := character.over(paragraph)
	styled.strike = toggle(character.strike, paragraph.strike)
	styled.vanish = toggle(character.vanish, paragraph.vanish)
	return formatOf(properties, nil).over(styled).over(s.defaults)
}

// toggle follows Word, in which a character style switches off what the paragraph's style has switched on too.
func toggle(character, paragraph *office.Node) *office.Node {
	switch {
	case character.IsOn() && paragraph.IsOn():
		return nil
	case character.IsOn():
		return character
	}
	return paragraph
}
