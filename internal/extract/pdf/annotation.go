package pdf

import (
	"strings"

	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/structs"
	"golang.org/x/net/html"

	"unique-cli/internal/extract/body"
)

// readAnnotations adds fields, notes and attached files to the page, and gives the areas that are struck out.
func (d *document) readAnnotations(page *page) (struckAreas []structs.FPDF_FS_RECTF) {
	defer d.closeWidgets()
	for i := range must(d, d.FPDFPage_GetAnnotCount, requests.FPDFPage_GetAnnotCount{Page: d.page}).Count {
		opened, err := d.FPDFPage_GetAnnot(&requests.FPDFPage_GetAnnot{Page: d.page, Index: i})
		if err != nil {
			continue // the list may hold nulls
		}
		annotation := opened.Annotation
		var found pageAnnotation
		switch optional(d.FPDFAnnot_GetSubtype(&requests.FPDFAnnot_GetSubtype{Annotation: annotation})).Subtype {
		case enums.FPDF_ANNOT_SUBTYPE_LINK, enums.FPDF_ANNOT_SUBTYPE_POPUP: // a pop-up repeats its note
		case enums.FPDF_ANNOT_SUBTYPE_WIDGET:
			found = d.readField(annotation)
		case enums.FPDF_ANNOT_SUBTYPE_FREETEXT:
			found.Text = d.contents(annotation)
		case enums.FPDF_ANNOT_SUBTYPE_STRIKEOUT:
			struckAreas = append(struckAreas, d.areas(annotation)...)
			found = d.comment(annotation)
		case enums.FPDF_ANNOT_SUBTYPE_FILEATTACHMENT:
			d.attach(page, optional(d.FPDFAnnot_GetFileAttachment(&requests.FPDFAnnot_GetFileAttachment{Document: d.handle, Annotation: annotation})).Attachment)
			found = d.comment(annotation)
		default:
			found = d.comment(annotation)
		}
		if found.Text != "" {
			flags := optional(d.FPDFAnnot_GetFlags(&requests.FPDFAnnot_GetFlags{Annotation: annotation})).Flags
			if flags&enums.FPDF_ANNOT_FLAG_HIDDEN != 0 {
				found.Mark = body.Hidden
			}
			page.Annotations = append(page.Annotations, found)
		}
		must(d, d.FPDFPage_CloseAnnot, requests.FPDFPage_CloseAnnot{Annotation: annotation})
		d.textSize += len(found.Text)
		if d.textSize > body.MaxTextSize {
			break
		}
	}
	return struckAreas
}

func (d *document) entry(annotation references.FPDF_ANNOTATION, key string) string {
	return optional(d.FPDFAnnot_GetStringValue(&requests.FPDFAnnot_GetStringValue{Annotation: annotation, Key: key})).Value
}

// contents falls back on the rich text, which is XHTML.
func (d *document) contents(annotation references.FPDF_ANNOTATION) string {
	if text := d.entry(annotation, "Contents"); text != "" {
		return text
	}
	return richText(d.entry(annotation, "RC"))
}

func richText(markup string) string {
	var text strings.Builder
	tokens := html.NewTokenizer(strings.NewReader(markup))
	for tokens.Next() != html.ErrorToken {
		token := tokens.Token()
		if token.Type == html.TextToken {
			text.WriteString(token.Data)
		} else if token.Data == "p" || token.Data == "br" {
			text.WriteByte(' ')
		}
	}
	return strings.TrimSpace(text.String())
}

func (d *document) comment(annotation references.FPDF_ANNOTATION) pageAnnotation {
	return pageAnnotation{Note: "comment", Text: d.contents(annotation)}
}

// areas gives a box for each line that an annotation covers.
func (d *document) areas(annotation references.FPDF_ANNOTATION) (areas []structs.FPDF_FS_RECTF) {
	for i := range optional(d.FPDFAnnot_CountAttachmentPoints(&requests.FPDFAnnot_CountAttachmentPoints{Annotation: annotation})).Count {
		q := optional(d.FPDFAnnot_GetAttachmentPoints(&requests.FPDFAnnot_GetAttachmentPoints{Annotation: annotation, Index: i})).QuadPoints
		areas = append(areas, structs.FPDF_FS_RECTF{
			Left: min(q.X1, q.X2, q.X3, q.X4), Right: max(q.X1, q.X2, q.X3, q.X4),
			Bottom: min(q.Y1, q.Y2, q.Y3, q.Y4), Top: max(q.Y1, q.Y2, q.Y3, q.Y4),
		})
	}
	if len(areas) == 0 {
		areas = append(areas, optional(d.FPDFAnnot_GetRect(&requests.FPDFAnnot_GetRect{Annotation: annotation})).Rect)
	}
	return areas
}
