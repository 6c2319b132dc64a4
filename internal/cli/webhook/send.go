package webhook

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	// maxRetries is the number that the platform documents.
	maxRetries      = 5
	deliveryTimeout = 30 * time.Second
)

// Sender delivers events as the platform does.
type Sender struct {
	URL string
	// FirstDelay doubles after each failed try.
	FirstDelay time.Duration
	Note       func(string)
}

// Signed makes the delivery of a body, which is sent byte for byte.
func Signed(secret string, body []byte, now time.Time) Delivery {
	var event Event
	_ = json.Unmarshal(body, &event) // users may send any body, to see how a receiver copes
	header := http.Header{}
	header.Set(signatureHeader, Sign(secret, body))
	header.Set(createdAtHeader, strconv.FormatInt(now.Unix(), 10))
	header.Set(idHeader, event.ID)
	header.Set("X-Unique-Version", cmp.Or(string(event.Version), version))
	header.Set("X-Unique-User-Id", event.UserID)
	header.Set("X-Unique-Company-Id", event.CompanyID)
	return Delivery{Event: event, Body: body, Header: header}
}

// Send tries again after a 3xx, a 429, a 5xx or a broken connection, up to five times.
func (s Sender) Send(ctx context.Context, d Delivery) error {
	delay := s.FirstDelay
	for retries := 0; ; retries++ {
		status, err := s.post(ctx, d)
		if err == nil {
			err = fmt.Errorf("the endpoint answered %d %s", status, http.StatusText(status))
		}
		switch {
		case status/100 == 2:
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case status/100 == 4 && status != http.StatusTooManyRequests:
			return fmt.Errorf("%w: the platform would mark it as expired and send no more", err)
		case retries == maxRetries:
			return fmt.Errorf("not delivered in %d tries: %w", retries+1, err)
		}
		s.Note(fmt.Sprintf("%v; trying again in %s", err, delay))
		select {
		case <-time.After(delay):
			delay *= 2
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (s Sender) post(ctx context.Context, d Delivery) (status int, err error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, s.URL, bytes.NewReader(d.Body))
	if err != nil {
		return 0, err
	}
	for name, values := range d.Header {
		if strings.HasPrefix(name, "X-Unique-") {
			req.Header[name] = values
		}
	}
	req.Header.Set("Content-Type", "application/json")
	client := http.Client{
		Timeout: deliveryTimeout,
		// The platform counts a redirect as a failed try.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	resp, err := client.Do(req)
	if inner, ok := errors.AsType[*url.Error](err); ok {
		return 0, inner.Err // the outer error repeats the address, which may hold a token
	}
	if err != nil {
		return 0, err
	}
	return resp.StatusCode, resp.Body.Close()
}
