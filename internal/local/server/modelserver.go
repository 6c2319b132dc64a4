package server

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"unique-cli/internal/local"
	"unique-cli/internal/text/textfile"
)

// The variables that the caller fills ModelOptions from. Errors name them.
const (
	ModelURLVariable  = "UNIQUE_LOCAL_MODEL_URL"
	ModelNameVariable = "UNIQUE_LOCAL_MODEL"
)

const (
	// maxModelReplySize is far more than any answer needs.
	maxModelReplySize = 16 << 20
	// minSecretLength keeps a piece of the address such as "v1" from being hidden wherever it occurs.
	minSecretLength = 4
)

// modelServer is an OpenAI-compatible server.
type modelServer struct{ address *url.URL }

// modelFailure has a status that clients neither retry nor take for a refusal of their own credentials.
func modelFailure(format string, args ...any) error {
	return local.Refuse(http.StatusFailedDependency, format, args...)
}

// newModelServer never repeats the address in an error, since it may hold a secret.
func newModelServer(address string) (modelServer, error) {
	address = strings.TrimSpace(address)
	if address == "" {
		return modelServer{}, unsupported("language model: set " + ModelURLVariable +
			" to an OpenAI-compatible server, such as http://localhost:11434 for Ollama, or use a Unique server")
	}
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	u, err := url.Parse(address)
	// An @ after the host means that a / ? or # in a password has cut the address in the wrong place.
	if err != nil || u.Hostname() == "" || (u.Scheme != "http" && u.Scheme != "https") || (u.User == nil && strings.Contains(address, "@")) {
		return modelServer{}, modelFailure("%s must be an http or https address, such as http://localhost:11434, with any password percent-encoded", ModelURLVariable)
	}
	u.Path = strings.TrimSuffix(strings.TrimRight(u.Path, "/"), "/chat/completions")
	return modelServer{address: u}, nil
}

func (m modelServer) String() string {
	return "the model server at " + m.address.Host + " (" + ModelURLVariable + ")"
}

// modelReply is a reply of any status.
type modelReply struct {
	status int
	body   []byte
}

// send looks for a route under /v1, where nearly every server has it, and then under the address as it was given.
func (m modelServer) send(ctx context.Context, method, route string, body []byte) (modelReply, error) {
	if strings.HasSuffix(m.address.Path, "/v1") {
		return m.exchange(ctx, method, route, body)
	}
	first, err := m.exchange(ctx, method, "/v1"+route, body)
	if err != nil || first.status != http.StatusNotFound {
		return first, err
	}
	second, err := m.exchange(ctx, method, route, body)
	if second.status == http.StatusNotFound && first.explanation() != "" {
		return first, nil // Ollama also answers 404 for a model that it lacks
	}
	return second, err
}

// exchange builds its request from nothing, so no header of our own client can reach the model server.
func (m modelServer) exchange(ctx context.Context, method, route string, body []byte) (modelReply, error) {
	target := *m.address
	target.Path += route
	req, err := http.NewRequestWithContext(ctx, method, target.String(), bytes.NewReader(body))
	if err != nil {
		return modelReply{}, m.unreachable(ctx, err)
	}
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	resp, err := client.Do(req)
	if err != nil {
		return modelReply{}, m.unreachable(ctx, err)
	}
	defer resp.Body.Close()
	data, err := textfile.ReadAll(resp.Body, maxModelReplySize)
	if err != nil {
		return modelReply{}, m.unreachable(ctx, err)
	}
	return modelReply{status: resp.StatusCode, body: data}, nil
}

func (m modelServer) unreachable(ctx context.Context, err error) error {
	if inner, ok := errors.AsType[*url.Error](err); ok { // it repeats the whole address
		err = inner.Err
	}
	return modelFailure("%s gave no reply: %s", m, m.withoutSecrets(cmp.Or(context.Cause(ctx), err).Error()))
}

// explanation reads the forms of error that OpenAI, Ollama and vLLM send.
func (r modelReply) explanation() string {
	for _, path := range []string{"error.message", "error", "message", "detail"} {
		if text := gjson.GetBytes(r.body, path).Str; text != "" {
			return text
		}
	}
	return ""
}

// rejection explains a reply that lacks what was wanted.
func (m modelServer) rejection(reply modelReply, wanted string) error {
	explanation := m.withoutSecrets(reply.explanation())
	switch {
	case reply.status/100 == 3:
		return modelFailure("%s answered with a redirect, which is not followed: give the final address", m)
	case explanation != "":
		return modelFailure("%s answered %d: %.300s", m, reply.status, explanation)
	}
	return modelFailure("%s answered %d, without %s in OpenAI's form", m, reply.status, wanted)
}

// withoutSecrets hides each part of the address that may be a secret, in a text that may echo it.
func (m modelServer) withoutSecrets(text string) string {
	password, _ := m.address.User.Password()
	user := m.address.User.Username()
	parts := strings.Split(m.address.Path, "/")
	for pair := range strings.SplitSeq(m.address.RawQuery, "&") {
		_, value, _ := strings.Cut(pair, "=")
		decoded, _ := url.QueryUnescape(value)
		parts = append(parts, pair, value, decoded)
	}
	parts = append(parts, user)
	secrets := slices.DeleteFunc(parts, func(part string) bool { return len(part) < minSecretLength })
	if m.address.User != nil {
		secrets = append(secrets, base64.StdEncoding.EncodeToString([]byte(user+":"+password)))
	}
	if password != "" {
		secrets = append(secrets, password)
	}
	// The longest go first, since one may hold another.
	slices.SortFunc(secrets, func(a, b string) int { return len(b) - len(a) })
	for _, secret := range secrets {
		text = strings.ReplaceAll(text, secret, "[hidden]")
	}
	return text
}
