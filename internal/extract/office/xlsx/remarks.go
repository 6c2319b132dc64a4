package xlsx

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/office"
	"unique-cli/internal/extract/spreadsheet"
)

// remark is a comment or a form's box. It is written after the row that it belongs to.
type remark struct {
	row int
	// cell is the reference of a comment's cell.
	cell, author    string
	runs            []spreadsheet.Run
	isBox, isTicked bool
}

func (b *book) readRemarks(sheet *office.Part) []remark {
	var threads, others []remark
	for _, l := range sheet.Linked {
		switch l.Kind {
		case "threadedComment":
			sheet.Follow(l.ID, func(part string) error { return b.readComments(part, &threads) })
		case "comments":
			sheet.Follow(l.ID, func(part string) error { return b.readComments(part, &others) })
		case "vmlDrawing":
			sheet.Follow(l.ID, func(part string) error { return b.readBoxes(part, &others) })
		}
	}
	// Excel stores a thread a second time as a plain comment, for its older versions.
	hasThread := map[string]bool{}
	for _, comment := range threads {
		hasThread[comment.cell] = true
	}
	others = slices.DeleteFunc(others, func(r remark) bool { return !r.isBox && hasThread[r.cell] })
	remarks := slices.Concat(threads, others)
	slices.SortStableFunc(remarks, func(x, y remark) int { return cmp.Compare(x.row, y.row) })
	return remarks
}

func (b *book) readComments(part string, into *[]remark) error {
	var comment remark
	var content text
	isComment := func(name string) bool { return name == "comment" || name == "threadedComment" }
	isThreaded := false
	return b.Walk(part, container.Visitor{
		Start: func(e xml.StartElement) error {
			if isComment(e.Name.Local) {
				isThreaded = e.Name.Local == "threadedComment"
				comment = remark{cell: container.Attribute(e, "ref"), author: b.people[container.Attribute(e, "personId")]}
				_, comment.row = position(comment.cell)
			}
			return content.start(e)
		},
		Text: func(within, text string) error {
			if isThreaded && within == "text" {
				within = "t"
			}
			return content.text(within, text)
		},
		End: func(name string) error {
			if isComment(name) && len(content.runs) > 0 {
				comment.runs = content.take()
				*into = append(*into, comment)
			}
			return nil
		},
	})
}

// readBoxes finds check boxes and option buttons among a sheet's old-style shapes.
func (b *book) readBoxes(part string, into *[]remark) error {
	const topRow = 2 // the place of the row in an anchor's list of numbers
	data, err := b.Bytes(part)
	if err != nil || (!bytes.Contains(data, []byte("Checkbox")) && !bytes.Contains(data, []byte("Radio"))) {
		return err
	}
	data = bytes.ReplaceAll(data, []byte("<br>"), []byte(" ")) // Excel leaves these open
	var box remark
	return container.WalkXML(b.Reading, bytes.NewReader(data), container.Visitor{
		Start: func(e xml.StartElement) error {
			kind := container.Attribute(e, "ObjectType")
			box.isBox = box.isBox || kind == "Checkbox" || kind == "Radio"
			return nil
		},
		Text: func(within, text string) error {
			switch within {
			case "div", "font", "b", "i", "u":
				box.runs = append(box.runs, spreadsheet.Run{Text: text})
			case "Checked":
				box.isTicked = strings.TrimSpace(text) == "1"
			case "Anchor":
				if numbers := strings.SplitN(text, ",", topRow+2); len(numbers) > topRow {
					box.row = spreadsheet.CountOr(numbers[topRow], 0) + 1
				}
			}
			return nil
		},
		End: func(name string) error {
			if name == "shape" {
				if box.isBox {
					*into = append(*into, box)
				}
				box = remark{}
			}
			return nil
		},
	})
}

func (s *sheet) writeRemarks(lastRow int) {
	for ; len(s.remarks) > 0 && s.remarks[0].row <= lastRow; s.remarks = s.remarks[1:] {
		remark := s.remarks[0]
		if remark.isBox {
			s.book.Checkbox(remark.isTicked)
		} else {
			s.book.StartNote("comment")
			s.book.Text(strings.TrimSuffix(remark.cell+", "+remark.author, ", ") + ": ")
		}
		for _, run := range remark.runs {
			s.book.Marked(max(s.mark, run.Mark), run.Text)
		}
		if !remark.isBox {
			s.book.EndNote()
		}
		s.book.EndParagraph()
	}
}
