package server

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"unique-cli/internal/api"
)

const (
	// defaultModelTimeLimit is what the vendor's toolkit allows a completion.
	defaultModelTimeLimit = 4 * time.Minute
	// maxModelTimeLimit keeps an absurd limit from overflowing a Duration.
	maxModelTimeLimit = 24 * time.Hour
	// modelListTimeLimit is short, since a list needs no model to be loaded.
	modelListTimeLimit = 10 * time.Second
)

// ModelOptions name the language model of a server. Without a URL it has none, and opens no connection.
type ModelOptions struct {
	// URL is the address of an OpenAI-compatible server.
	URL string
	// Name is the model for a request that names none. Without it, the server's list decides.
	Name string
	// TimeLimit is for a request that sets none.
	TimeLimit time.Duration
}

type modelList struct {
	Models []string `json:"models"`
}

func (s routes) listModels(r *http.Request) (modelList, error) {
	server, err := newModelServer(s.model.URL)
	if err != nil {
		return modelList{}, err
	}
	names, _, err := server.models(r.Context())
	return modelList{Models: names}, err
}

// models also gives the reply, which tells a server without a list from one that fails.
func (m modelServer) models(ctx context.Context) (names []string, reply modelReply, err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, modelListTimeLimit, fmt.Errorf("its list of models took more than %s", modelListTimeLimit))
	defer cancel()
	reply, err = m.send(ctx, http.MethodGet, "/models", nil)
	if err != nil {
		return nil, reply, err
	}
	if reply.status/100 != 2 || !gjson.ValidBytes(reply.body) || !gjson.GetBytes(reply.body, "data").Exists() {
		return nil, reply, m.rejection(reply, "a list of models")
	}
	names = []string{}
	for _, id := range gjson.GetBytes(reply.body, "data.#.id").Array() {
		names = append(names, id.String())
	}
	return names, reply, nil
}

type completionRequest struct {
	Messages    []api.Value          `json:"messages"`
	Model       string               `json:"model"`
	TimeLimitMS float64              `json:"timeout"`
	Options     map[string]api.Value `json:"options"`
}

// forOpenAI moves the options to the top level, where OpenAI's API has them.
func (c completionRequest) forOpenAI() ([]byte, error) {
	messages, err := json.Marshal(c.Messages)
	if err != nil {
		return nil, err
	}
	body := map[string]api.Value{}
	maps.Copy(body, c.Options)
	body["messages"] = api.Value(messages)
	body["stream"] = "false"
	if c.Model != "" {
		body["model"] = api.TextValue(c.Model)
	}
	return json.Marshal(body)
}

func (s routes) chatCompletion(r *http.Request) (api.Value, error) {
	body, err := readBody[completionRequest](r)
	if err != nil {
		return "", err
	}
	return s.complete(r.Context(), body)
}

// complete gives the model server's reply as it is, since the platform's has the same form.
func (s routes) complete(ctx context.Context, request completionRequest) (api.Value, error) {
	server, err := newModelServer(s.model.URL)
	if err != nil {
		return "", err
	}
	if len(request.Messages) == 0 || request.TimeLimitMS < 0 {
		return "", badRequest("messages must not be empty, and timeout must not be negative")
	}
	asked := time.Duration(min(request.TimeLimitMS*float64(time.Millisecond), float64(maxModelTimeLimit)))
	limit := cmp.Or(asked, s.model.TimeLimit, defaultModelTimeLimit)
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("the time limit of %s ran out; --model-timeout allows more", limit))
	defer cancel()
	named := cmp.Or(request.Model, strings.TrimSpace(s.model.Name))
	models := []string{named}
	if named == "" {
		if models, err = server.defaultModels(ctx); err != nil {
			return "", err
		}
	}
	var reply modelReply
	for _, request.Model = range models {
		switch {
		case isTaggedCloud(request.Model):
			s.store.Note(fmt.Sprintf("warning: %q is a cloud model, so the question and any passages leave this machine", request.Model))
		case request.Model != named:
			s.store.Note(fmt.Sprintf("asking the model %q; --model or %s names another", request.Model, ModelNameVariable))
		}
		body, err := request.forOpenAI()
		if err != nil {
			return "", err
		}
		s.store.Log(fmt.Sprintf("asking %s for an answer of the model %q", server, request.Model))
		if reply, err = server.send(ctx, http.MethodPost, "/chat/completions", body); err != nil {
			return "", err
		}
		if !reply.cannotChat() {
			break
		}
	}
	if reply.status/100 != 2 || !json.Valid(reply.body) || !gjson.GetBytes(reply.body, "choices.0.message").IsObject() {
		return "", server.rejection(reply, "a completion")
	}
	return api.Value(reply.body), nil
}

// completeText is for a route whose reply has no place to say that an answer was cut short.
func (s routes) completeText(ctx context.Context, request completionRequest) (string, error) {
	completion, err := s.complete(ctx, request)
	if err != nil {
		return "", err
	}
	choice := gjson.Get(string(completion), "choices.0")
	if reason := choice.Get("finish_reason").Str; reason == "length" || reason == "content_filter" {
		return "", modelFailure("the answer is incomplete: the model stopped because of %s", reason)
	}
	text := api.WithoutThoughts(choice.Get("message.content").Str)
	if strings.TrimSpace(text) == "" {
		return "", modelFailure("the model gave no answer")
	}
	return text, nil
}
