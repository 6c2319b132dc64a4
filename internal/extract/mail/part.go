package mail

import (
	"bytes"
	"cmp"
	"net/url"
	"strconv"
	"strings"

	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

const (
	// Real mails have a few levels, some dozen parts, and fields of some kilobytes. Saved pages have hundreds of parts.
	maxMailNesting = 32
	maxMailParts   = 20_000
	maxMailHeader  = 1 << 20
	// longestMailFieldName keeps a long line from being searched for a colon.
	longestMailFieldName = 78
)

// part is a mail, or one of its parts. We split mails ourselves because
// the libraries give up on all that follows one bad line of a header.
type part struct {
	// fields has the values of the header by lower-case name.
	fields map[string][]string
	// body still has its transfer encoding.
	body  []byte
	parts []*part

	mimeType, charset, name string
	parameters              map[string]string
	isAttached              bool
	// isInline is set for what the mail's text shows in its own flow.
	isInline bool
}

func (p *part) field(name string) string {
	if values := p.fields[name]; len(values) > 0 {
		return values[0]
	}
	return ""
}

// isText reports the mail's own words, as against an attachment.
func (p *part) isText() bool {
	return (p.mimeType == mimetype.Text || p.mimeType == mimetype.HTML) && !p.isAttached && p.name == ""
}

// find gives the first of the mail's own texts that has a type.
func (p *part) find(mimeType string) *part {
	if p.mimeType == mimeType && p.isText() {
		return p
	}
	for _, part := range p.parts {
		if found := part.find(mimeType); found != nil {
			return found
		}
	}
	return nil
}

// parser counts the parts of one mail.
type parser struct {
	*reader
	partCount int
}

func (r *reader) parseMessage(data []byte) *part {
	parser := parser{reader: r}
	return parser.parse(data, "", 0)
}

func (m *parser) parse(data []byte, parentType string, level int) *part {
	p := &part{}
	p.fields, p.body = splitMailHeader(data)
	p.mimeType, p.parameters = parameters(p.field("content-type"))
	// A bounce quotes only the header of a mail, which still names the content that it had.
	isQuoted := level == 0 && m.IsEmbedded()
	if (isQuoted || (level > 0 && strings.HasPrefix(p.mimeType, "multipart/"))) && len(bytes.TrimSpace(p.body)) == 0 {
		return &part{fields: p.fields, mimeType: mimetype.Text}
	}
	if p.mimeType == "" && parentType == "multipart/digest" {
		p.mimeType = mimetype.Mail
	} else if !strings.Contains(p.mimeType, "/") {
		p.mimeType = mimetype.Text
	}
	disposition, details := parameters(p.field("content-disposition"))
	p.charset = p.parameters["charset"]
	p.name = cmp.Or(m.parameter(details, "filename"), m.parameter(p.parameters, "name"))
	p.isAttached = disposition == "attachment"
	p.isInline = parentType == mimetype.MHTML || (!p.isAttached && p.field("content-id") != "")
	if strings.HasPrefix(p.mimeType, "multipart/") {
		m.split(p, level)
	}
	return p
}

func (m *parser) split(p *part, level int) {
	if level >= maxMailNesting {
		m.Flaw(reading.PartlyRead, "its parts nest deeper than the limit of %d levels", maxMailNesting)
		p.body = nil
		p.mimeType = mimetype.Text
		return
	}
	boundary := []byte("--" + p.parameters["boundary"])
	start := -1
	offset := 0
	for line := range bytes.Lines(p.body) {
		offset += len(line)
		rest, isBoundary := bytes.CutPrefix(line, boundary)
		rest = bytes.TrimSpace(rest)
		isEnd := string(rest) == "--"
		if !isBoundary || (len(rest) > 0 && !isEnd) {
			continue
		}
		if start >= 0 {
			// The line break before a boundary belongs to the boundary.
			part := bytes.TrimSuffix(p.body[start:offset-len(line)], []byte("\n"))
			p.parts = append(p.parts, m.parse(bytes.TrimSuffix(part, []byte("\r")), p.mimeType, level+1))
		}
		m.partCount++
		if m.partCount > maxMailParts {
			m.Flaw(reading.PartlyRead, "it has more than the limit of %d parts", maxMailParts)
		}
		if isEnd || m.partCount > maxMailParts || m.Check() != nil {
			p.body = nil
			p.mimeType = typeAfterSplit(p)
			return
		}
		start = offset
	}
	if start < 0 {
		m.Flaw(reading.PartlyRead, "it is damaged: its parts cannot be told apart")
	} else if len(bytes.TrimSpace(p.body[start:])) > 0 {
		m.Flaw(reading.PartlyRead, "its last part has no end, so it may be cut off")
		p.parts = append(p.parts, m.parse(p.body[start:], p.mimeType, level+1))
	}
	p.mimeType = typeAfterSplit(p)
}

// typeAfterSplit makes plain text of what promised parts and has none.
func typeAfterSplit(p *part) string {
	if len(p.parts) == 0 {
		return mimetype.Text
	}
	return p.mimeType
}

// splitMailHeader forgives a folded line that lacks its indent, and a missing empty line before the body.
func splitMailHeader(data []byte) (fields map[string][]string, body []byte) {
	fields = map[string][]string{}
	var field []byte
	keep := func() {
		if name, value, ok := strings.Cut(string(field), ":"); ok {
			name = strings.ToLower(strings.TrimSpace(name))
			fields[name] = append(fields[name], strings.TrimSpace(value))
		}
		field = field[:0]
	}
	body = data
	for len(body) > 0 && len(data)-len(body) < maxMailHeader {
		line, rest, _ := bytes.Cut(body, []byte("\n"))
		line = bytes.TrimRight(line, "\r")
		if len(line) == 0 {
			body = rest
			break
		}
		isIndented := line[0] == ' ' || line[0] == '\t'
		startsField := startsMailField(line)
		if !startsField && (len(field) == 0 || (!isIndented && !bytes.HasSuffix(field, []byte(";")) && !headerGoesOn(rest))) {
			break
		}
		if startsField {
			keep()
		} else if !isIndented {
			field = append(field, ' ')
		}
		field = append(field, line...)
		body = rest
	}
	keep()
	return fields, body
}

// headerGoesOn reports a field within the next few lines, before any empty one.
func headerGoesOn(data []byte) bool {
	const linesAhead = 5
	for range linesAhead {
		line, rest, _ := bytes.Cut(data, []byte("\n"))
		if len(bytes.TrimSpace(line)) == 0 || bytes.HasPrefix(line, []byte("--")) {
			return false
		}
		if startsMailField(line) {
			return true
		}
		data = rest
	}
	return false
}

func startsMailField(line []byte) bool {
	name, _, hasColon := bytes.Cut(line[:min(len(line), longestMailFieldName)], []byte(":"))
	name = bytes.TrimRight(name, " ")
	return hasColon && len(name) > 0 && !bytes.ContainsFunc(name, func(c rune) bool { return c <= ' ' || c > '~' || c == '<' || c == '=' })
}

// parameters splits a field such as `text/plain; name=my file.txt`, also where quotes are missing.
func parameters(field string) (value string, parameters map[string]string) {
	value, rest, _ := strings.Cut(field, ";")
	value, unseparated, _ := strings.Cut(strings.TrimSpace(value), " ")
	parameters = map[string]string{}
	for _, parameter := range splitOutsideQuotes(unseparated+";"+rest, ";") {
		name, text, _ := strings.Cut(parameter, "=")
		text = strings.TrimSpace(text)
		if quoted, ok := strings.CutPrefix(text, `"`); ok {
			text, _, _ = strings.Cut(strings.ReplaceAll(quoted, `\"`, "'"), `"`)
		}
		parameters[strings.ToLower(strings.TrimSpace(name))] = text
	}
	return strings.ToLower(value), parameters
}

func splitOutsideQuotes(text, separators string) []string {
	var pieces []string
	start := 0
	isQuoted := false
	for i, c := range text {
		if c == '"' && !strings.HasSuffix(text[:i], `\`) {
			isQuoted = !isQuoted
		} else if !isQuoted && strings.ContainsRune(separators, c) {
			pieces = append(pieces, text[start:i])
			start = i + 1
		}
	}
	return append(pieces, text[start:])
}

// parameter joins a parameter that comes in numbered pieces or names its charset (RFC 2231).
func (r *reader) parameter(parameters map[string]string, name string) string {
	var joined strings.Builder
	charset := ""
	for i := 0; ; i++ {
		key := name + "*" + strconv.Itoa(i)
		escaped := parameters[key+"*"]
		if i == 0 {
			escaped = cmp.Or(escaped, parameters[name+"*"])
			if pieces := strings.SplitN(escaped, "'", 3); len(pieces) == 3 {
				charset = pieces[0]
				escaped = pieces[2]
			}
		}
		unescaped, _ := url.PathUnescape(escaped)
		piece := cmp.Or(unescaped, escaped, parameters[key])
		if piece == "" {
			return cmp.Or(r.decode([]byte(joined.String()), charset), parameters[name])
		}
		joined.WriteString(piece)
	}
}
