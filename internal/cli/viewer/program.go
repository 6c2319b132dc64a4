package viewer

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/text/textfile"
)

// The extensions that a system runs, installs, mounts or follows when it is asked to open them.
// All are refused everywhere, since a Linux viewer may hand a file on to Wine or to Windows.
const (
	windowsPrograms = `exe com bat cmd scr pif cpl dll ocx sys drv msi msp mst msu msc msix msixbundle appx appxbundle
		appinstaller application appref-ms gadget hta chm hlp inf ins isp reg rgs job sct shb shs vb vbe vbs vbscript js jse
		ws wsc wsf wsh wsb ps1 ps1xml ps2 ps2xml psc1 psc2 psd1 psm1 pssc cdxml msh msh1 msh2 mshxml xbap xll wll xla xlam
		ppa ppam vsto vsix ade adp mde accde diagcab diagcfg diagpkg ppkg theme themepack deskthemepack ahk au3`
	macPrograms = `app command tool terminal term workflow action scpt scptd applescript osax pkg mpkg prefpane saver
		mobileconfig shortcut dylib kext`
	unixPrograms = `sh bash zsh ksh csh tcsh fish run bin elf out so appimage deb rpm snap flatpak flatpakref flatpakrepo apk`
	interpreted  = `jar jnlp class py pyc pyo pyw pyz pyzw pl rb php tcl lua`
	shortcuts    = `desktop directory kdelnk lnk url website scf rdp iqy slk settingcontent-ms library-ms search-ms
		searchconnector-ms webloc inetloc fileloc afploc ftploc`
	diskImages = `dmg iso img vhd vhdx`
)

// headSize is enough to see past the comments at the top of a launcher.
const headSize = 4096

// ProgramError refuses a file that the system might run.
type ProgramError struct{ Reason string }

func (e *ProgramError) Error() string {
	return "the system might run it as a program, so it is not opened: " + e.Reason
}

// CheckNames refuses a file if any of its names is that of a program.
func CheckNames(names ...string) error {
	refused := strings.Fields(strings.Join([]string{windowsPrograms, macPrograms, unixPrograms, interpreted, shortcuts, diskImages}, " "))
	for _, name := range names {
		// On Windows a colon starts the name of a stream inside the file, and a NUL ends a name everywhere.
		for part := range strings.FieldsFuncSeq(name, func(r rune) bool { return r == ':' || r == 0 }) {
			ending := extension(part)
			// Windows takes an ending in braces as the id of the class that handles the file.
			if slices.Contains(refused, ending) || strings.HasPrefix(ending, "{") {
				return &ProgramError{Reason: fmt.Sprintf("%q ends in .%s", part, ending)}
			}
		}
	}
	return nil
}

// extension is in lower case and has no dot. Like Windows, it overlooks trailing dots and spaces.
func extension(name string) string {
	return strings.ToLower(strings.TrimPrefix(path.Ext(trimEnd(name)), "."))
}

func trimEnd(name string) string {
	return strings.TrimRightFunc(name, func(r rune) bool { return r == '.' || unicode.IsSpace(r) || !unicode.IsGraphic(r) })
}

// Check refuses a file on disk that is a program by its name, its mode or its content.
func Check(file string) error {
	// A link is judged by what it leads to as well.
	target, err := filepath.EvalSymlinks(file)
	if err != nil {
		return err
	}
	if err := CheckNames(filepath.Base(file), filepath.Base(target)); err != nil {
		return err
	}
	info, err := os.Stat(target)
	switch {
	case err != nil:
		return err
	case !localfiles.TypeOf(info).IsRegular():
		return errors.New("it is not a regular file")
	case runtime.GOOS != "windows" && info.Mode()&0o111 != 0:
		return &ProgramError{Reason: "it is marked as executable (chmod -x takes that away)"}
	}
	f, err := os.Open(target)
	if err != nil {
		return err
	}
	defer f.Close()
	head, err := io.ReadAll(io.LimitReader(f, headSize))
	if err != nil {
		return err
	}
	if kind := programKind(target, head); kind != "" {
		return &ProgramError{Reason: "its content is " + kind}
	}
	return nil
}

// programKind names the kind of program that starts with head, or gives "".
func programKind(name string, head []byte) string {
	head = bytes.TrimPrefix(head, []byte("\xef\xbb\xbf"))
	startsWith := func(marks ...string) bool {
		return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) })
	}
	// A table may well start with "MZ,Mozambique".
	isPlainText := strings.HasPrefix(mimetype.ForName(name), "text/") && textfile.LooksLikeText(head) && !bytes.Contains(head, []byte{0})
	switch {
	case startsWith("#!"):
		return "a script"
	case startsWith("\x7fELF"):
		return "a Linux program"
	case startsWith("MZ") && !isPlainText:
		return "a Windows program"
	case startsWith("\xfe\xed\xfa\xce", "\xfe\xed\xfa\xcf", "\xce\xfa\xed\xfe", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe", "\xca\xfe\xba\xbf", "\xbe\xba\xfe\xca"):
		return "a macOS or Java program"
	case startsWith("L\x00\x00\x00\x01\x14\x02\x00", "book\x00\x00\x00\x00mark") || isLauncher(head):
		return "a launcher or a shortcut"
	}
	return ""
}

// isLauncher looks at the first line that is no comment.
func isLauncher(head []byte) bool {
	for line := range strings.Lines(string(head)) {
		line = strings.TrimSpace(line)
		if line != "" && !strings.HasPrefix(line, "#") {
			return line == "[Desktop Entry]" || line == "[InternetShortcut]"
		}
	}
	return false
}
