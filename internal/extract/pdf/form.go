package pdf

import (
	"cmp"
	"strings"

	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/structs"
)

// openForm gives PDFium the callbacks that it demands for showing a form, which we never do.
func (d *document) openForm() {
	d.form = must(d, d.FPDFDOC_InitFormFillEnvironment, requests.FPDFDOC_InitFormFillEnvironment{Document: d.handle, FormFillInfo: structs.FPDF_FORMFILLINFO{
		FFI_Invalidate:         func(references.FPDF_PAGE, float64, float64, float64, float64) {},
		FFI_SetCursor:          func(enums.FXCT) {},
		FFI_SetTimer:           func(int, func(int)) int { return 0 },
		FFI_KillTimer:          func(int) {},
		FFI_GetLocalTime:       func() structs.FPDF_SYSTEMTIME { return structs.FPDF_SYSTEMTIME{} },
		FFI_GetPage:            func(references.FPDF_DOCUMENT, int) *references.FPDF_PAGE { return nil },
		FFI_GetRotation:        func(references.FPDF_PAGE) enums.FPDF_PAGE_ROTATION { return 0 },
		FFI_ExecuteNamedAction: func(string) {},
	}}).FormHandle
}

func (d *document) closeForm() {
	if d.form != "" {
		must(d, d.FPDFDOC_ExitFormFillEnvironment, requests.FPDFDOC_ExitFormFillEnvironment{FormHandle: d.form})
	}
}

// loadWidgets lets PDFium tell which option each box of the page stands for.
func (d *document) loadWidgets() {
	if !d.widgetsLoaded {
		d.widgetsLoaded = true
		must(d, d.FORM_OnAfterLoadPage, requests.FORM_OnAfterLoadPage{FormHandle: d.form, Page: d.page})
	}
}

func (d *document) closeWidgets() {
	if d.widgetsLoaded {
		d.widgetsLoaded = false
		must(d, d.FORM_OnBeforeClosePage, requests.FORM_OnBeforeClosePage{FormHandle: d.form, Page: d.page})
	}
}

// readField falls back on the widget's own entries, since merging PDFs often loses the form's list of fields.
func (d *document) readField(widget references.FPDF_ANNOTATION) pageAnnotation {
	const (
		passwordFlag   = 1 << 13
		pushButtonFlag = 1 << 16
	)
	if d.form == "" {
		d.openForm()
	}
	flags := optional(d.FPDFAnnot_GetFormFieldFlags(&requests.FPDFAnnot_GetFormFieldFlags{FormHandle: d.form, Annotation: widget})).Flags
	if flags&(passwordFlag|pushButtonFlag) != 0 {
		return pageAnnotation{}
	}
	label := cmp.Or(
		optional(d.FPDFAnnot_GetFormFieldAlternateName(&requests.FPDFAnnot_GetFormFieldAlternateName{FormHandle: d.form, Annotation: widget})).FormFieldAlternateName,
		optional(d.FPDFAnnot_GetFormFieldName(&requests.FPDFAnnot_GetFormFieldName{FormHandle: d.form, Annotation: widget})).FormFieldName,
		d.entry(widget, "TU"), d.entry(widget, "T"), "field")
	label = strings.TrimRight(label, ": ")
	kind := optional(d.FPDFAnnot_GetFormFieldType(&requests.FPDFAnnot_GetFormFieldType{FormHandle: d.form, Annotation: widget})).FormFieldType
	if kind == enums.FPDF_FORMFIELD_TYPE_CHECKBOX || kind == enums.FPDF_FORMFIELD_TYPE_RADIOBUTTON || d.entry(widget, "FT") == "Btn" {
		return d.readBox(widget, label, kind == enums.FPDF_FORMFIELD_TYPE_RADIOBUTTON)
	}
	var chosen string
	if kind == enums.FPDF_FORMFIELD_TYPE_COMBOBOX || kind == enums.FPDF_FORMFIELD_TYPE_LISTBOX {
		chosen = d.chosenOptions(widget)
	}
	value := cmp.Or(chosen,
		optional(d.FPDFAnnot_GetFormFieldValue(&requests.FPDFAnnot_GetFormFieldValue{FormHandle: d.form, Annotation: widget})).FormFieldValue,
		d.entry(widget, "V"))
	if strings.TrimSpace(value) == "" {
		return pageAnnotation{}
	}
	return pageAnnotation{Text: label + ": " + value}
}

// readBox goes by the state's name, since PDFium takes a box without an appearance for ticked.
func (d *document) readBox(widget references.FPDF_ANNOTATION, label string, isRadio bool) pageAnnotation {
	state := cmp.Or(d.entry(widget, "AS"), d.entry(widget, "V"), "Off")
	option := ""
	if optional(d.FPDFAnnot_HasKey(&requests.FPDFAnnot_HasKey{Annotation: widget, Key: "AP"})).HasKey {
		d.loadWidgets()
		option = optional(d.FPDFAnnot_GetFormFieldExportValue(&requests.FPDFAnnot_GetFormFieldExportValue{FormHandle: d.form, Annotation: widget})).Value
	}
	option = cmp.Or(option, state)
	// A lone box calls its state Yes or On, which would mislead beside an empty box.
	if option != "Off" && (isRadio || (option != "Yes" && option != "On" && option != "1")) {
		label += ": " + option
	}
	return pageAnnotation{Text: label, IsBox: true, Ticked: state != "Off"}
}

// chosenOptions gives the labels that are shown, where the value may be a code.
func (d *document) chosenOptions(widget references.FPDF_ANNOTATION) string {
	var labels []string
	for i := range optional(d.FPDFAnnot_GetOptionCount(&requests.FPDFAnnot_GetOptionCount{FormHandle: d.form, Annotation: widget})).OptionCount {
		if optional(d.FPDFAnnot_IsOptionSelected(&requests.FPDFAnnot_IsOptionSelected{FormHandle: d.form, Annotation: widget, Index: i})).IsOptionSelected {
			labels = append(labels, optional(d.FPDFAnnot_GetOptionLabel(&requests.FPDFAnnot_GetOptionLabel{FormHandle: d.form, Annotation: widget, Index: i})).OptionLabel)
		}
	}
	return strings.Join(labels, ", ")
}
