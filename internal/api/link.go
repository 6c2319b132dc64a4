package api

import (
	"errors"
	"net/url"
	"strings"
)

// ErrNoWebApp says that a file has a link, but that the address it starts with is not known.
var ErrNoWebApp = errors.New("a link needs the address of your web app: set UNIQUE_WEB_URL=https://HOST, which 'profile save' can keep")

// ExternalURL is the address of a file that the platform has indexed but does not store, or "".
func (f *File) ExternalURL() string {
	if f.StoredAt.Text() != "" {
		return ""
	}
	return f.URL
}

// Link gives an address to send to a colleague: where the file came from, or else its page in the web app.
// The first is the server's text, and may be no web address.
func (f *File) Link(webApp string) (string, error) {
	folderID := f.OwnerID
	if !strings.HasPrefix(folderID, FolderPrefix) {
		folderID = f.FolderID()
	}
	switch {
	case f.ExternalURL() != "":
		return f.URL, nil
	case webApp == "":
		return "", ErrNoWebApp
	case folderID == "":
		return "", errors.New("the web app has no page for a file that is in no folder")
	}
	return webApp + "/knowledge-upload/" + url.PathEscape(folderID) + "?file=" + url.QueryEscape(f.ID), nil
}
