package container

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/reading"
)

// maxToken bounds one piece of XML, which the decoder holds in memory.
const maxToken = 8 << 20

var errTokenTooLarge = fmt.Errorf("one piece of it is larger than the limit of %d MiB", maxToken>>20)

// ErrSkip passes over an element and all in it, also its end, if a visitor returns it at the start.
var ErrSkip = errors.New("skip this element")

// Visitor gets the events of some XML. Any of its functions may be nil.
type Visitor struct {
	Start func(e xml.StartElement) error
	End   func(name string) error
	// Text gets character data, with the name of the element that holds it.
	Text func(within, text string) error
	// Outside gets character data that no element holds.
	Outside func(text string)
}

// meteredXML counts what the decoder takes against the limits.
type meteredXML struct {
	source     io.Reader
	reading    *reading.Reading
	sinceToken int
	// limit is the one that was passed.
	limit error
}

func (m *meteredXML) Read(buffer []byte) (int, error) {
	n, err := m.source.Read(buffer)
	m.reading.CountUnpacked(int64(n))
	m.sinceToken += n
	m.limit = m.reading.Check()
	if m.sinceToken > maxToken {
		m.limit = errTokenTooLarge
	}
	return n, cmp.Or(m.limit, err)
}

// WalkXML passes over Fallback elements, in which Word and PowerPoint store some shapes a second time.
func WalkXML(r *reading.Reading, source io.Reader, v Visitor) error {
	metered := &meteredXML{source: transform.NewReader(source, unicode.BOMOverride(transform.Nop)), reading: r}
	decoder := xml.NewDecoder(metered)
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(label), "utf") {
			return input, nil // its byte-order mark has decided
		}
		return charset.NewReaderLabel(label, input)
	}
	w := xmlWalk{Visitor: v}
	for {
		token, err := decoder.Token()
		switch {
		case metered.limit != nil:
			return metered.limit
		case errors.Is(err, io.EOF):
			return r.Check()
		case err != nil:
			return fmt.Errorf("it is damaged: %w", err)
		}
		metered.sinceToken = 0
		if err := w.visit(token); err != nil {
			return err
		}
	}
}

type xmlWalk struct {
	Visitor
	open []string
	// skippedDepth is that of the element which is being passed over, or 0.
	skippedDepth int
}

func (w *xmlWalk) visit(token xml.Token) (err error) {
	isSkipping := w.skippedDepth > 0
	switch t := token.(type) {
	case xml.StartElement:
		w.open = append(w.open, t.Name.Local)
		switch {
		case len(w.open) > body.MaxNesting:
			return body.ErrTooDeep
		case isSkipping:
		case t.Name.Local == "Fallback":
			err = ErrSkip
		case w.Start != nil:
			err = w.Start(t)
		}
		if errors.Is(err, ErrSkip) {
			w.skippedDepth = len(w.open)
			return nil
		}
	case xml.EndElement:
		if w.skippedDepth == len(w.open) {
			w.skippedDepth = 0
		}
		w.open = w.open[:len(w.open)-1]
		if !isSkipping && w.End != nil {
			err = w.End(t.Name.Local)
		}
	case xml.CharData:
		if w.Outside != nil && len(w.open) == 0 {
			w.Outside(string(t))
		}
		if !isSkipping && w.Text != nil && len(w.open) > 0 {
			err = w.Text(w.open[len(w.open)-1], string(t))
		}
	}
	return err
}

// Attribute gives the value of the first attribute with this local name, or "".
func Attribute(e xml.StartElement, name string) string {
	for _, attr := range e.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}
