package extract

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"slices"
	"strings"
)

// xlsxRemark is a comment or a form's box. It is written after the row that it belongs to.
type xlsxRemark struct {
	row int
	// cell is the reference of a comment's cell.
	cell, author    string
	runs            []sheetRun
	isBox, isTicked bool
}

func (b *xlsxBook) readRemarks(sheet *officePart) []xlsxRemark {
	var threads, others []xlsxRemark
	for _, l := range sheet.linked {
		switch l.kind {
		case "threadedComment":
			sheet.follow(l.id, func(part string) error { return b.readComments(part, &threads) })
		case "comments":
			sheet.follow(l.id, func(part string) error { return b.readComments(part, &others) })
		case "vmlDrawing":
			sheet.follow(l.id, func(part string) error { return b.readBoxes(part, &others) })
		}
	}
	// Excel stores a thread a second time as a plain comment, for its older versions.
	hasThread := map[string]bool{}
	for _, comment := range threads {
		hasThread[comment.cell] = true
	}
	others = slices.DeleteFunc(others, func(r xlsxRemark) bool { return !r.isBox && hasThread[r.cell] })
	remarks := slices.Concat(threads, others)
	slices.SortStableFunc(remarks, func(x, y xlsxRemark) int { return cmp.Compare(x.row, y.row) })
	return remarks
}

func (b *xlsxBook) readComments(part string, into *[]xlsxRemark) error {
	var comment xlsxRemark
	var content xlsxText
	isComment := func(name string) bool { return name == "comment" || name == "threadedComment" }
	isThreaded := false
	return b.walk(part, visitor{
		start: func(e xml.StartElement) error {
			if isComment(e.Name.Local) {
				isThreaded = e.Name.Local == "threadedComment"
				comment = xlsxRemark{cell: attribute(e, "ref"), author: b.people[attribute(e, "personId")]}
				_, comment.row = xlsxPosition(comment.cell)
			}
			return content.start(e)
		},
		text: func(within, text string) error {
			if isThreaded && within == "text" {
				within = "t"
			}
			return content.text(within, text)
		},
		end: func(name string) error {
			if isComment(name) && len(content.runs) > 0 {
				comment.runs = content.take()
				*into = append(*into, comment)
			}
			return nil
		},
	})
}

// readBoxes finds check boxes and option buttons among a sheet's old-style shapes.
func (b *xlsxBook) readBoxes(part string, into *[]xlsxRemark) error {
	const topRow = 2 // the place of the row in an anchor's list of numbers
	data, err := b.bytes(part)
	if err != nil || (!bytes.Contains(data, []byte("Checkbox")) && !bytes.Contains(data, []byte("Radio"))) {
		return err
	}
	data = bytes.ReplaceAll(data, []byte("<br>"), []byte(" ")) // Excel leaves these open
	var box xlsxRemark
	return walkXML(b.reading, bytes.NewReader(data), visitor{
		start: func(e xml.StartElement) error {
			kind := attribute(e, "ObjectType")
			box.isBox = box.isBox || kind == "Checkbox" || kind == "Radio"
			return nil
		},
		text: func(within, text string) error {
			switch within {
			case "div", "font", "b", "i", "u":
				box.runs = append(box.runs, sheetRun{text: text})
			case "Checked":
				box.isTicked = strings.TrimSpace(text) == "1"
			case "Anchor":
				if numbers := strings.SplitN(text, ",", topRow+2); len(numbers) > topRow {
					box.row = countOr(numbers[topRow], 0) + 1
				}
			}
			return nil
		},
		end: func(name string) error {
			if name == "shape" {
				if box.isBox {
					*into = append(*into, box)
				}
				box = xlsxRemark{}
			}
			return nil
		},
	})
}

func (s *xlsxSheet) writeRemarks(lastRow int) {
	for ; len(s.remarks) > 0 && s.remarks[0].row <= lastRow; s.remarks = s.remarks[1:] {
		remark := s.remarks[0]
		if remark.isBox {
			s.book.checkbox(remark.isTicked)
		} else {
			s.book.startNote("comment")
			s.book.text(strings.TrimSuffix(remark.cell+", "+remark.author, ", ") + ": ")
		}
		for _, run := range remark.runs {
			s.book.marked(max(s.mark, run.mark), run.text)
		}
		if !remark.isBox {
			s.book.endNote()
		}
		s.book.endParagraph()
	}
}
