package server

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

// addressLifetime is how long the download address of a version works.
const addressLifetime = time.Hour

func (s routes) versions(r *http.Request) (reply list[api.Version], err error) {
	w, err := queryWindow(r)
	if err != nil {
		return reply, err
	}
	all, err := s.store.Versions(r.Context(), r.PathValue("id"))
	if err != nil {
		return reply, err
	}
	page, err := pageOf(all, w)
	reply = listOf(page)
	reply.Total = new(len(all))
	return reply, err
}

func (s routes) restoreVersion(r *http.Request) (*local.File, error) {
	return s.store.RestoreVersion(r.Context(), r.PathValue("id"))
}

type versionAddress struct {
	ID  string `json:"id"`
	URL string `json:"url"`
}

// versionAddress gives an address whose signature stands in for the key.
func (s routes) versionAddress(r *http.Request, g gateway) (versionAddress, error) {
	id := r.PathValue("id")
	blob, _, err := s.store.OpenVersion(r.Context(), id)
	if err != nil {
		return versionAddress{}, err
	}
	until := time.Now().Add(addressLifetime).Unix()
	query := url.Values{"version": {id}, "until": {strconv.FormatInt(until, 10)}, "sig": {g.sign(id, until)}}
	return versionAddress{ID: id, URL: g.baseFor(r) + "/blob?" + query.Encode()}, blob.Close()
}

func (s routes) downloadVersion(w http.ResponseWriter, r *http.Request, g gateway) error {
	query := r.URL.Query()
	id := query.Get("version")
	until, _ := strconv.ParseInt(query.Get("until"), 10, 64)
	if time.Now().Unix() > until || !sameSecret(query.Get("sig"), g.sign(id, until)) {
		return local.Refuse(http.StatusForbidden, "the download address is wrong or has expired")
	}
	return sendBlob(w, r, id, s.store.OpenVersion)
}

func (g gateway) sign(versionID string, until int64) string {
	mac := hmac.New(sha256.New, []byte(g.signingKey))
	fmt.Fprintf(mac, "%d %s", until, versionID)
	return hex.EncodeToString(mac.Sum(nil))
}
