// Package api is the HTTP client for the Unique API: routes, paging, retries and errors.
package api

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"unique-cli/internal/config"
	"unique-cli/internal/text/textfile"
)

const (
	// maxKeptBuffer is ample for a page of a listing.
	maxKeptBuffer = 1 << 20
	// MaxInFlight bounds the requests that one client has open.
	MaxInFlight = 32
	// DefaultTimeout bounds a request, or a pause in a transfer.
	DefaultTimeout = 60 * time.Second

	// slowFactor stretches the timeout of a call that waits for a language model or for ingestion.
	slowFactor        = 5
	defaultFirstDelay = 100 * time.Millisecond
	maxRedirects      = 5
	// maxErrorBodySize is how much of a reply with an error status is read.
	maxErrorBodySize = 1 << 20

	apiVersion = "2023-12-06"
	// maxReplySize is far more than a page of a listing needs. Many pages load at once, so it is the lower limit.
	maxReplySize = 32 << 20
	// maxTextReplySize allows for the whole text of a long document.
	maxTextReplySize = 256 << 20
)

// Options adjust a Client. The zero value talks to the network.
type Options struct {
	Transport http.RoundTripper
	// RootCAs replaces the system's certificate authorities. It has no effect on a Transport of the caller's.
	RootCAs *x509.CertPool
	Timeout time.Duration
	// FirstDelay is the first pause of the back-off.
	FirstDelay time.Duration
	UserAgent  string
	// Log gets one line for each request, free of secrets.
	Log func(line string)
	// Waiting gets a note when the server makes us wait.
	Waiting func(note string)
	// MaxRate gives the most requests a minute, or 0 for no limit. It is asked before each request.
	MaxRate func() int
	// ChatFiles gives the task's chat and the ids of its files. The server finds those only if it is told the chat.
	ChatFiles func() (chatID string, fileIDs []string)
}

// Client talks to one server as one user. It is safe for concurrent use.
type Client struct {
	// buffers are for reading replies, which are most of the garbage of a long listing.
	buffers sync.Pool

	settings config.Settings
	options  Options
	http     *http.Client
	pacer    *pacer
	// needsFullPaths is set once the server has refused relativePaths and accepted paths.
	needsFullPaths atomic.Bool
}

// New makes a client. It opens no connection yet.
func New(settings config.Settings, options Options) *Client {
	if options.Transport == nil {
		transport := http.DefaultTransport.(*http.Transport).Clone()
		transport.MaxIdleConnsPerHost = MaxInFlight
		if options.RootCAs != nil {
			transport.TLSClientConfig = &tls.Config{RootCAs: options.RootCAs}
		}
		options.Transport = transport
	}
	if options.Log == nil {
		options.Log = func(string) {}
	}
	if options.Waiting == nil {
		options.Waiting = func(string) {}
	}
	if options.MaxRate == nil {
		options.MaxRate = func() int { return 0 }
	}
	if options.ChatFiles == nil {
		options.ChatFiles = func() (string, []string) { return "", nil }
	}
	options.FirstDelay = cmp.Or(options.FirstDelay, defaultFirstDelay)
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	c := &Client{
		settings: settings,
		options:  options,
		http:     &http.Client{Transport: options.Transport, CheckRedirect: checkRedirect},
	}
	c.pacer = newPacer(&c.options)
	return c
}

// request is one call with a JSON reply.
type request struct {
	method string
	path   string
	query  url.Values
	body   any
	// address is set for a storage host. It is a credential itself: it is never shown, and gets none of ours.
	address string
	// once marks a write that would do harm if it were carried out twice.
	once bool
	// slow marks a call that waits for a language model or for ingestion.
	slow bool
	// wait, if set, replaces the timeout of the client.
	wait time.Duration
	// onSend, if set, is called as each try starts.
	onSend func()
	// holdsText marks a reply with the text of documents or of a chat, which can be long.
	holdsText bool
	// goneIsDone marks a delete: after a lost reply, "not found" means that it worked.
	goneIsDone bool
}

func (r request) String() string { return r.method + " " + r.path }

func (r request) toStorage() bool { return r.address != "" }

func (c *Client) call(ctx context.Context, r request, reply any) error {
	var body []byte
	if r.body != nil {
		var err error
		if body, err = json.Marshal(r.body); err != nil {
			return fmt.Errorf("%s: %w", r, err)
		}
	}
	timeout := c.options.Timeout
	if r.slow {
		timeout *= slowFactor
	}
	timeout = cmp.Or(r.wait, timeout)
	maybeDone := false // an earlier try may have been carried out, though it failed
	return c.retry(ctx, r, func() error {
		if r.onSend != nil {
			r.onSend()
		}
		ctx, cancel := context.WithTimeoutCause(ctx, timeout, timeoutError(timeout))
		defer cancel()
		buffer := c.takeBuffer()
		defer c.returnBuffer(buffer)
		data, err := c.exchange(ctx, r, body, buffer)
		if r.goneIsDone && maybeDone && gone(err) {
			return nil
		}
		if err != nil {
			maybeDone = maybeDone || !Rejected(err)
			return err
		}
		if r.goneIsDone && len(data) == 0 {
			return nil
		}
		return decode(r, data, reply)
	})
}

func (c *Client) takeBuffer() *bytes.Buffer {
	if buffer, ok := c.buffers.Get().(*bytes.Buffer); ok {
		return buffer
	}
	return new(bytes.Buffer)
}

func (c *Client) returnBuffer(buffer *bytes.Buffer) {
	if buffer.Cap() <= maxKeptBuffer {
		buffer.Reset()
		c.buffers.Put(buffer)
	}
}

// exchange reads the reply into buffer. Whoever keeps a part of it must make a copy.
func (c *Client) exchange(ctx context.Context, r request, body []byte, buffer *bytes.Buffer) ([]byte, error) {
	req, err := c.newRequest(ctx, r, body)
	if err != nil {
		return nil, err
	}
	resp, err := c.send(req, r)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	limit := maxReplySize
	if r.holdsText {
		limit = maxTextReplySize
	}
	data, err := readReply(io.LimitReader(resp.Body, int64(limit)+1), buffer)
	if err != nil {
		return nil, connectionError(req, r, err)
	}
	if len(data) > limit {
		return nil, unexpected(r, fmt.Sprintf("it is larger than the limit of %d MiB", limit>>20))
	}
	if failure := c.readFailure(r, resp, data); failure.Status >= http.StatusBadRequest {
		return nil, failure
	}
	return data, nil
}

// readReply leaves a long reply to io.ReadAll, which wastes less room than a buffer that doubles.
func readReply(body io.Reader, buffer *bytes.Buffer) ([]byte, error) {
	size, err := buffer.ReadFrom(io.LimitReader(body, maxKeptBuffer/2))
	if err != nil || size < maxKeptBuffer/2 {
		return buffer.Bytes(), err
	}
	return io.ReadAll(io.MultiReader(buffer, body))
}

func (c *Client) newRequest(ctx context.Context, r request, body []byte) (*http.Request, error) {
	if r.toStorage() {
		return http.NewRequestWithContext(ctx, r.method, r.address, nil)
	}
	address := c.settings.Base + r.path
	if len(r.query) > 0 {
		// Not every server reads "+" as a space.
		address += "?" + strings.ReplaceAll(r.query.Encode(), "+", "%20")
	}
	req, err := http.NewRequestWithContext(ctx, r.method, address, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	set := func(name, value string) {
		if value != "" {
			req.Header.Set(name, value)
		}
	}
	set("X-Api-Version", apiVersion)
	set("X-User-Id", c.settings.UserID)
	set("X-Company-Id", c.settings.CompanyID)
	set("X-App-Id", c.settings.AppID)
	set("User-Agent", c.options.UserAgent)
	if c.settings.Key != "" {
		set("Authorization", "Bearer "+c.settings.Key)
	}
	if body != nil {
		set("Content-Type", "application/json")
	}
	return req, nil
}

// send returns a response only for a 2xx status.
func (c *Client) send(req *http.Request, r request) (*http.Response, error) {
	start := time.Now()
	resp, err := c.http.Do(req)
	shown := *req.URL
	if r.toStorage() {
		shown = url.URL{Scheme: shown.Scheme, Host: shown.Host}
	}
	if err != nil {
		err = connectionError(req, r, err)
		c.options.Log(fmt.Sprintf("%s %s: failed after %s", req.Method, &shown, time.Since(start).Round(time.Millisecond)))
		return nil, err
	}
	c.options.Log(fmt.Sprintf("%s %s: %d in %s", req.Method, &shown, resp.StatusCode, time.Since(start).Round(time.Millisecond)))
	if resp.StatusCode/100 == 2 {
		return resp, nil
	}
	defer resp.Body.Close()
	data, _ := textfile.ReadAll(resp.Body, maxErrorBodySize) // if the body cannot be read, the status still says what happened
	return nil, c.readFailure(r, resp, data)
}

func decode(r request, data []byte, reply any) error {
	if startsWithTag(data) {
		return unexpected(r, errWebPage.Error())
	}
	var err error
	if own, ok := reply.(json.Unmarshaler); ok {
		err = own.UnmarshalJSON(bytes.TrimSpace(data)) // json.Unmarshal would scan a long reply twice before handing it over
	} else {
		err = json.Unmarshal(data, reply)
	}
	if err != nil {
		return unexpected(r, err.Error())
	}
	return nil
}

// checkRedirect keeps credentials and request bodies on the host that they were meant for.
func checkRedirect(next *http.Request, via []*http.Request) error {
	first := via[0]
	if len(via) > maxRedirects || next.Method != first.Method {
		return http.ErrUseLastResponse
	}
	if next.URL.Scheme == first.URL.Scheme && next.URL.Host == first.URL.Host {
		return nil
	}
	// A download may be handed on to a storage host, but not to a less secure one.
	isToStorage := first.Header.Get("X-Api-Version") == ""
	isDownload := first.Method == http.MethodGet && (isToStorage || strings.HasSuffix(first.URL.Path, "/file"))
	if !isDownload || (first.URL.Scheme == "https" && next.URL.Scheme != "https") {
		return http.ErrUseLastResponse
	}
	next.Header = http.Header{}
	return nil
}

// route puts an id into a path. It escapes the id, so that one such as ".." cannot reach another route.
func route(format, id string) string {
	return fmt.Sprintf(format, strings.ReplaceAll(url.PathEscape(id), ".", "%2E"))
}
