package pdf

import (
	"cmp"
	"fmt"

	"github.com/klippa-app/go-pdfium"
	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"

	"unique-cli/internal/extract/body"
)

// maxAttachments bounds the attachments of one PDF together, since a worker sends them in one reply.
const maxAttachments = 64 << 20

// document is a PDF that is open in a worker.
type document struct {
	pdfium.Pdfium
	handle references.FPDF_DOCUMENT
	// form is opened at the first field.
	form          references.FPDF_FORMHANDLE
	widgetsLoaded bool
	// page is the one being read.
	page                   requests.Page
	textSize, attachedSize int
	unread                 []string
	// err is the first failure of a call that must succeed.
	err error
}

// must makes a call that must succeed, and gives a zero answer once one has failed.
func must[Request, Answer any](d *document, call func(*Request) (*Answer, error), request Request) (answer Answer) {
	if d.err != nil {
		return answer
	}
	found, err := call(&request)
	d.err = err
	return optional(found, err)
}

// optional gives a zero answer for what a PDF may lack, which PDFium reports as an error.
func optional[Answer any](found *Answer, err error) (answer Answer) {
	if err != nil {
		return answer
	}
	return *found
}

func (d *document) turnTo(number int) {
	d.page = requests.Page{ByIndex: &requests.PageByIndex{Document: d.handle, Index: number - 1}}
}

func (d *document) read() (workerReply, error) {
	defer d.closeForm()
	count, err := d.FPDF_GetPageCount(&requests.FPDF_GetPageCount{Document: d.handle})
	if err != nil {
		return workerReply{}, fmt.Errorf("it is damaged: %s", firstLine(err))
	}
	var pages []page
	for i := range count.PageCount {
		d.turnTo(i + 1)
		var page page
		struckAreas := d.readAnnotations(&page)
		page.Runs = d.readText(struckAreas)
		page.Scanned = d.isScanned(page.Runs)
		if d.err != nil {
			return workerReply{}, fmt.Errorf("page %d is damaged, or needs more than the limit of %d MiB: %s", i+1, maxMemory>>20, firstLine(d.err))
		}
		if d.textSize > body.MaxTextSize {
			return workerReply{}, body.ErrTooMuchText
		}
		pages = append(pages, page)
	}
	if len(pages) > 0 {
		for i := range optional(d.FPDFDoc_GetAttachmentCount(&requests.FPDFDoc_GetAttachmentCount{Document: d.handle})).AttachmentCount {
			found := optional(d.FPDFDoc_GetAttachment(&requests.FPDFDoc_GetAttachment{Document: d.handle, Index: i}))
			d.attach(&pages[len(pages)-1], found.Attachment)
		}
	}
	if optional(d.FPDF_GetFormType(&requests.FPDF_GetFormType{Document: d.handle})).FormType == enums.FPDF_FORMTYPE_XFA_FULL {
		d.unread = append(d.unread, "its XFA form is not read")
	}
	return workerReply{Pages: pages, Unread: d.unread}, nil
}

func (d *document) attach(page *page, attachment references.FPDF_ATTACHMENT) {
	if d.attachedSize > maxAttachments {
		return
	}
	name := cmp.Or(optional(d.FPDFAttachment_GetName(&requests.FPDFAttachment_GetName{Attachment: attachment})).Name, "an attachment")
	file, err := d.FPDFAttachment_GetFile(&requests.FPDFAttachment_GetFile{Attachment: attachment})
	if err != nil {
		d.unread = append(d.unread, name+" is not read: it is damaged, or not inside the PDF")
		return
	}
	d.attachedSize += len(name) + len(file.Contents)
	if d.attachedSize > maxAttachments {
		d.unread = append(d.unread, fmt.Sprintf("attachments from %s on are not read: they pass the limit of %d MiB", name, maxAttachments>>20))
		return
	}
	// The contents may be a view of the sandbox's memory.
	page.Attachments = append(page.Attachments, attachedFile{Name: name, Data: append([]byte(nil), file.Contents...)})
}
