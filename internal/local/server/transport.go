package server

import (
	"context"
	"fmt"
	"io"
	"net/http"
)

// Transport reaches a handler in this process. Bodies stream, as on a network.
type Transport struct{ Handler http.Handler }

// RoundTrip returns when the handler has begun its reply.
func (t Transport) RoundTrip(req *http.Request) (*http.Response, error) {
	body, pipe := io.Pipe()
	w := &pipeResponse{pipe: pipe, header: http.Header{}, begun: make(chan struct{}), reply: &http.Response{Body: body, Request: req, ContentLength: -1}}
	served := req.Clone(req.Context())
	if served.Body == nil {
		served.Body = http.NoBody
	}
	stop := context.AfterFunc(req.Context(), func() { _ = pipe.CloseWithError(req.Context().Err()) })
	go func() {
		defer stop()
		defer served.Body.Close()
		defer func() {
			var err error
			if fault := recover(); fault != nil { // a panic in a handler must not end the prompt
				err = fmt.Errorf("the embedded knowledge base failed: %v", fault)
			}
			w.WriteHeader(http.StatusOK)
			_ = pipe.CloseWithError(err)
		}()
		t.Handler.ServeHTTP(w, served)
	}()
	select {
	case <-w.begun:
		return w.reply, nil
	case <-req.Context().Done():
		return nil, req.Context().Err()
	}
}

type pipeResponse struct {
	pipe   *io.PipeWriter
	header http.Header
	reply  *http.Response
	begun  chan struct{}
	wrote  bool
}

func (w *pipeResponse) Header() http.Header { return w.header }

func (w *pipeResponse) WriteHeader(status int) {
	if !w.wrote {
		w.wrote = true
		w.reply.StatusCode = status
		w.reply.Header = w.header.Clone()
		close(w.begun)
	}
}

func (w *pipeResponse) Write(p []byte) (int, error) {
	w.WriteHeader(http.StatusOK)
	return w.pipe.Write(p)
}
