package mail

import (
	"bytes"
	"cmp"
	"io"
	"strings"

	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/extract/rtf"
)

// The properties of Outlook's messages, recipients and attachments (MS-OXPROPS).
const (
	msgClass            = 0x001A
	msgSubject          = 0x0037
	msgSentAt           = 0x0039
	msgAuthorName       = 0x0042
	msgAuthorAddress    = 0x0065
	msgInternetHeader   = 0x007D
	msgRecipientKind    = 0x0C15
	msgSenderName       = 0x0C1A
	msgSenderAddress    = 0x0C1F
	msgShownCc          = 0x0E03
	msgShownTo          = 0x0E04
	msgDeliveredAt      = 0x0E06
	msgPlainBody        = 0x1000
	msgRTFBody          = 0x1009
	msgHTMLBody         = 0x1013
	msgName             = 0x3001
	msgAddress          = 0x3003
	msgAttachedData     = 0x3701
	msgShortFileName    = 0x3704
	msgFileName         = 0x3707
	msgAttachedType     = 0x370E
	msgContentID        = 0x3712
	msgAttachedFlags    = 0x3714
	msgSMTPAddress      = 0x39FE
	msgInternetCodePage = 0x3FDE
	msgCodePage         = 0x3FFD
	msgSenderSMTP       = 0x5D01
	msgAuthorSMTP       = 0x5D02
	msgIsHidden         = 0x7FFE
)

// readMSG reads a mail as Outlook saves it.
func (r *reader) readMSG(file *io.SectionReader) error {
	compound, err := container.OpenCompound(file)
	if err != nil {
		return err
	}
	return r.readMSGMessage(msgTree(compound, file.Size()), msgFileHeaderSize, "")
}

func (r *reader) readMSGMessage(folder *msgEntry, headerSize int, outerCharset string) error {
	message := r.openMSGObject(folder, headerSize, "")
	codePage := cmp.Or(message.number(msgCodePage), msgWindowsCodePage(message.number(msgInternetCodePage)))
	message.charset = cmp.Or(msgCharset(codePage), outerCharset)
	heading := message.heading()
	r.setMetadata(heading)
	r.writeHeading(heading)
	class := strings.ToLower(message.property(msgClass))
	for _, prefix := range []string{"ipm.contact", "ipm.distlist", "ipm.appointment", "ipm.schedule", "ipm.task"} {
		if strings.HasPrefix(class, prefix) {
			r.Flaw(reading.PartlyRead, "it is an Outlook contact, appointment or task, whose own fields are not read")
		}
	}
	page, err := message.readBody()
	if err != nil {
		return err
	}
	shown := msgShownIDs(page)
	for _, item := range message.items("__ATTACH_") {
		if err := r.openMSGObject(item, msgItemHeaderSize, message.charset).readAttachment(shown); err != nil {
			return err
		}
	}
	return r.Check()
}

func (o *msgObject) heading() heading {
	const (
		cc, bcc  = 2, 3
		kindBits = 0x0f
	)
	// A mail that came from the internet keeps its header, which fills in what Outlook has left out.
	fields, _ := splitMailHeader([]byte(msgHeaderFields(o.property(msgInternetHeader))))
	received := o.headingOf(&part{fields: fields})
	h := heading{subject: cmp.Or(o.property(msgSubject), received.subject), date: o.date(msgSentAt, msgDeliveredAt)}
	if h.date.IsZero() {
		h.date = received.date
	}
	h.from = cmp.Or(o.person(msgAuthorName, msgAuthorSMTP, msgAuthorAddress), received.from)
	if !strings.Contains(h.from, "@") {
		sender := o.person(msgSenderName, msgSenderSMTP, msgSenderAddress)
		// A secretary who sends a mail is not its author.
		if strings.Contains(received.from, "@") {
			h.from = received.from
		} else if strings.HasPrefix(sender, h.from) {
			h.from = sender
		}
	}
	items := o.items("__RECIP_")
	for _, item := range items {
		recipient := o.openMSGObject(item, msgItemHeaderSize, o.charset)
		person := recipient.person(msgName, msgSMTPAddress, msgAddress)
		switch kind := recipient.number(msgRecipientKind) & kindBits; {
		case person == "":
		case kind == cc:
			h.cc = append(h.cc, person)
		case kind == bcc:
			h.bcc = append(h.bcc, person)
		default:
			h.to = append(h.to, person)
		}
	}
	if len(items) == 0 {
		h.to = o.shownRecipients(msgShownTo, received.to)
		h.cc = o.shownRecipients(msgShownCc, received.cc)
	}
	return h
}

// msgHeaderFields drops the line with which Exchange introduces a header.
func msgHeaderFields(header string) string {
	if !startsMailField([]byte(header)) {
		_, header, _ = strings.Cut(header, "\n")
	}
	return header
}

// person writes a name and an address. An Exchange address is only a path in a directory,
// so it is used only if there is neither a name nor another address.
func (o *msgObject) person(nameID, smtpID, addressID uint16) string {
	name := o.property(nameID)
	address := o.property(smtpID, addressID)
	if name != "" && strings.HasPrefix(address, "/") {
		return name
	}
	return formatAddress(name, address)
}

func (o *msgObject) shownRecipients(id uint16, received []string) []string {
	if len(received) > 0 {
		return received
	}
	var names []string
	for name := range strings.SplitSeq(o.property(id), ";") {
		name = strings.TrimSpace(name)
		if name != "" {
			names = append(names, name)
		}
	}
	return names
}

// readBody reads one version of the text. It gives the HTML version, if there is one.
func (o *msgObject) readBody() (page string, err error) {
	text := o.property(msgPlainBody)
	page = cmp.Or(o.property(msgHTMLBody), o.html(o.binary(msgHTMLBody), msgCharset(o.number(msgInternetCodePage))))
	var richText []byte
	if page == "" {
		richText = o.msgDecompress(o.binary(msgRTFBody))
		page = o.msgWrappedHTML(richText)
	}
	has := func(word string) bool { return bytes.Contains(richText, []byte(word)) }
	switch {
	case page != "" && (text == "" || htmlSaysMore(page, text)):
		return page, o.readHTML(page)
	case page == "" && len(richText) > 0 && (text == "" || has(`\trowd`) || has(`\strike`) || has(`\super`)):
		return "", o.readOrFlaw(func() error { return rtf.Read(o.Reading, reading.SectionOf(richText)) })
	}
	o.writeText(text)
	return page, o.Check()
}

// msgShownIDs gives the content IDs of the pictures that a page shows.
func msgShownIDs(page string) map[string]bool {
	ids := map[string]bool{}
	for piece := range strings.SplitSeq(page, "cid:") {
		if end := strings.IndexAny(piece, `"' >)`); end > 0 {
			ids[piece[:end]] = true
		}
	}
	return ids
}

func (o *msgObject) readAttachment(shownIDs map[string]bool) error {
	name := o.property(msgFileName, msgShortFileName, msgName)
	if object := o.folder.entries[msgStreamName(msgAttachedData, msgTypeObject)]; object != nil {
		return o.readAttachedObject(cmp.Or(name, "unnamed"), object)
	}
	if o.folder.entries[msgStreamName(msgAttachedData, msgTypeBinary)] == nil {
		o.startAttachment(name)
		o.Flaw(reading.PartlyRead, "%s is not read: the mail only links to it", cmp.Or(name, "an attachment"))
		return o.Check()
	}
	mimeType, _ := parameters(o.property(msgAttachedType))
	const shownInPage = 4
	isInline := shownIDs[strings.Trim(o.property(msgContentID), "<>")] || o.number(msgAttachedFlags)&shownInPage != 0 || o.number(msgIsHidden)&1 != 0
	return o.readAttachedFile(attachment{name: name, mimeType: mimeType, data: o.binary(msgAttachedData), isInline: isInline})
}

// readAttachedObject reads a mail or an embedded document, which is a folder and not a file.
func (o *msgObject) readAttachedObject(name string, folder *msgEntry) error {
	o.startAttachment(name)
	if folder.entries["__PROPERTIES_VERSION1.0"] != nil {
		return o.EmbedWith(name, func() error { return o.readMSGMessage(folder, msgEmbeddedHeaderSize, o.charset) })
	}
	object := &msgObject{reader: o.reader, folder: folder}
	for _, stream := range []string{"PACKAGE", "CONTENTS"} {
		if data := object.stream(stream); len(data) > 0 {
			return o.Embed(name, "", data)
		}
	}
	o.Flaw(reading.PartlyRead, "%s is not read: it is an embedded object", name)
	return o.Check()
}
