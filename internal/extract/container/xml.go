package extract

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
)

// maxToken bounds one piece of XML, which the decoder holds in memory.
const maxToken = 8 << 20

var errTokenTooLarge = fmt.Errorf("one piece of it is larger than the limit of %d MiB", maxToken>>20)

// errSkip, from a visitor's start, passes over the element and all in it, also its end.
var errSkip = errors.New("skip this element")

// visitor gets the events of some XML. Any of its functions may be nil.
type visitor struct {
	start func(e xml.StartElement) error
	end   func(name string) error
	// text gets character data, with the name of the element that holds it.
	text func(within, text string) error
}

// meteredXML counts what the decoder takes against the limits.
type meteredXML struct {
	source     io.Reader
	reading    *reading
	sinceToken int
	// limit is the one that was passed.
	limit error
}

func (m *meteredXML) Read(buffer []byte) (int, error) {
	n, err := m.source.Read(buffer)
	m.reading.countUnpacked(int64(n))
	m.sinceToken += n
	m.limit = m.reading.check()
	if m.sinceToken > maxToken {
		m.limit = errTokenTooLarge
	}
	return n, cmp.Or(m.limit, err)
}

// walkXML passes over Fallback elements, in which Word and PowerPoint store some shapes a second time.
func walkXML(r *reading, source io.Reader, v visitor) error {
	metered := &meteredXML{source: transform.NewReader(source, unicode.BOMOverride(transform.Nop)), reading: r}
	decoder := xml.NewDecoder(metered)
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(label), "utf") {
			return input, nil // its byte-order mark has decided
		}
		return charset.NewReaderLabel(label, input)
	}
	w := xmlWalk{visitor: v}
	for {
		token, err := decoder.Token()
		switch {
		case metered.limit != nil:
			return metered.limit
		case errors.Is(err, io.EOF):
			return r.check()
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
	visitor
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
		case len(w.open) > maxNesting:
			return errTooDeep
		case isSkipping:
		case t.Name.Local == "Fallback":
			err = errSkip
		case w.start != nil:
			err = w.start(t)
		}
		if errors.Is(err, errSkip) {
			w.skippedDepth = len(w.open)
			return nil
		}
	case xml.EndElement:
		if w.skippedDepth == len(w.open) {
			w.skippedDepth = 0
		}
		w.open = w.open[:len(w.open)-1]
		if !isSkipping && w.end != nil {
			err = w.end(t.Name.Local)
		}
	case xml.CharData:
		if !isSkipping && w.text != nil && len(w.open) > 0 {
			err = w.text(w.open[len(w.open)-1], string(t))
		}
	}
	return err
}

// attribute gives the value of the first attribute with this local name, or "".
func attribute(e xml.StartElement, name string) string {
	for _, attr := range e.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}
