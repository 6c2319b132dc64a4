package extract

import "cmp"

// maxStyleChain bounds the styles that are based on one another, which may form a circle.
const maxStyleChain = 32

// docxFormat is the formatting that changes what text says. A nil or empty field is inherited.
type docxFormat struct {
	strike, doubleStrike, vanish *officeNode
	position, font               string
	list, level                  *officeNode
}

// docxFormatOf takes the properties of a run and of a paragraph.
func docxFormatOf(run, paragraph *officeNode) docxFormat {
	return docxFormat{
		strike:       run.child("strike"),
		doubleStrike: run.child("dstrike"),
		vanish:       run.child("vanish"),
		position:     run.child("vertAlign").val(),
		font:         run.child("rFonts").attr("ascii"),
		list:         paragraph.child("numPr", "numId"),
		level:        paragraph.child("numPr", "ilvl"),
	}
}

func (f docxFormat) over(base docxFormat) docxFormat {
	return docxFormat{
		strike:       cmp.Or(f.strike, base.strike),
		doubleStrike: cmp.Or(f.doubleStrike, base.doubleStrike),
		vanish:       cmp.Or(f.vanish, base.vanish),
		position:     cmp.Or(f.position, base.position),
		font:         cmp.Or(f.font, base.font),
		list:         cmp.Or(f.list, base.list),
		level:        cmp.Or(f.level, base.level),
	}
}

func (f docxFormat) mark() mark {
	switch {
	case f.vanish.isOn():
		return hidden
	case f.strike.isOn() || f.doubleStrike.isOn():
		return struck
	case f.position == "superscript":
		return superscript
	case f.position == "subscript":
		return subscript
	}
	return plain
}

type docxStyle struct {
	format  docxFormat
	basedOn string
}

type docxStyles struct {
	byID     map[string]docxStyle
	defaults docxFormat
	// usual is the style of a paragraph that names none.
	usual string
}

func (s *docxStyles) add(n *officeNode) error {
	switch id := n.attr("styleId"); {
	case n.name() == "docDefaults":
		s.defaults = docxFormatOf(n.child("rPrDefault", "rPr"), nil)
	case id != "":
		s.byID[id] = docxStyle{format: docxFormatOf(n.child("rPr"), n.child("pPr")), basedOn: n.child("basedOn").val()}
		if n.attr("type") == "paragraph" && officeTrue(n.attr("default")) {
			s.usual = id
		}
	}
	return nil
}

// format gives a style with all that it inherits.
func (s *docxStyles) format(id string) docxFormat {
	var format docxFormat
	for i := 0; id != "" && i < maxStyleChain; i++ {
		format = format.over(s.byID[id].format)
		id = s.byID[id].basedOn
	}
	return format
}

// ofRun gives the format of a run with these properties, in a paragraph whose style has the given format.
func (s *docxStyles) ofRun(properties *officeNode, paragraph docxFormat) docxFormat {
	character := s.format(properties.child("rStyle").val())
	styled := character.over(paragraph)
	styled.strike = docxToggle(character.strike, paragraph.strike)
	styled.vanish = docxToggle(character.vanish, paragraph.vanish)
	return docxFormatOf(properties, nil).over(styled).over(s.defaults)
}

// docxToggle follows Word, in which a character style switches off what the paragraph's style has switched on too.
func docxToggle(character, paragraph *officeNode) *officeNode {
	switch {
	case character.isOn() && paragraph.isOn():
		return nil
	case character.isOn():
		return character
	}
	return paragraph
}
