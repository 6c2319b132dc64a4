package server

import (
	"context"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// defaultModels gives the models to try, in order, for a user who names none. A server without a list gets "", and has to choose.
func (m modelServer) defaultModels(ctx context.Context) ([]string, error) {
	names, reply, err := m.models(ctx)
	if reply.status == http.StatusNotFound || reply.status == http.StatusMethodNotAllowed || reply.status == http.StatusNotImplemented {
		return []string{""}, nil
	}
	if err != nil {
		return nil, err
	}
	// The list does not say which models can chat, but the names of most others give them away.
	notForChat := regexp.MustCompile(`(?i)embed|rerank|minilm|\b(bge|gte|e5|paraphrase)\b`)
	remote := m.remoteModels(ctx, reply)
	names = slices.DeleteFunc(names, func(name string) bool {
		return isTaggedCloud(name) || slices.Contains(remote, name) || notForChat.MatchString(name)
	})
	if len(names) == 0 {
		return nil, modelFailure("%s lists no model that can chat, cloud models aside: install one, or name one with --model or %s", m, ModelNameVariable)
	}
	return names, nil
}

// isTaggedCloud reports a name such as glm-4.6:cloud or gpt-oss:120b-cloud, whose model Ollama runs on other machines.
func isTaggedCloud(name string) bool {
	return regexp.MustCompile(`(?i):([^/]*[-_:])?cloud\b[^/]*$|-cloud(:latest)?\s*$`).MatchString(name)
}

// remoteModels finds the cloud models that were copied to a name without the tag. Only Ollama's own list shows them.
func (m modelServer) remoteModels(ctx context.Context, list modelReply) (names []string) {
	isOllama := gjson.GetBytes(list.body, `data.#(owned_by=="library")`).Exists()
	if !isOllama {
		return nil
	}
	root := *m.address
	root.Path = strings.TrimSuffix(root.Path, "/v1")
	reply, _ := modelServer{address: &root}.exchange(ctx, http.MethodGet, "/api/tags", nil) // a proxy may not pass it on
	for _, model := range gjson.GetBytes(reply.body, "models").Array() {
		if model.Get("remote_host").Str != "" {
			names = append(names, model.Get("name").Str)
		}
	}
	return names
}

// cannotChat reports the refusal of a model that is made for something else.
func (r modelReply) cannotChat() bool {
	return r.status >= http.StatusBadRequest && regexp.MustCompile(`(?i)not support (chat|generat|complet)|not a chat|embedding`).MatchString(r.explanation())
}
