package reports

import (
	"crypto/sha256"
	"fmt"
	"io"
	"net/url"
	"strings"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// As much of SARIF 2.1.0 as the reports need.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		Invocations []sarifInvocation `json:"invocations"`
		Results     []sarifResult     `json:"results"`
	}
	sarifDriver struct {
		Name  string      `json:"name"`
		Rules []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID               string       `json:"id"`
		ShortDescription sarifMessage `json:"shortDescription"`
	}
	sarifInvocation struct {
		ExecutionSuccessful bool `json:"executionSuccessful"`
	}
	sarifResult struct {
		RuleID              string            `json:"ruleId"`
		RuleIndex           int               `json:"ruleIndex"`
		Level               string            `json:"level"`
		Message             sarifMessage      `json:"message"`
		Locations           []sarifLocation   `json:"locations,omitzero"`
		RelatedLocations    []sarifLocation   `json:"relatedLocations,omitzero"`
		Stacks              []sarifStack      `json:"stacks,omitzero"`
		PartialFingerprints map[string]string `json:"partialFingerprints"`
	}
	sarifMessage struct {
		Text string `json:"text"`
	}
	sarifStack struct {
		Message sarifMessage `json:"message"`
		Frames  []sarifFrame `json:"frames"`
	}
	sarifFrame struct {
		Location sarifLocation `json:"location"`
	}
	sarifLocation struct {
		ID       int            `json:"id,omitzero"`
		Physical sarifPhysical  `json:"physicalLocation,omitzero"`
		Logical  []sarifLogical `json:"logicalLocations"`
		Message  sarifMessage   `json:"message,omitzero"`
	}
	sarifPhysical struct {
		Artifact struct {
			URI  string `json:"uri"`
			Base string `json:"uriBaseId"`
		} `json:"artifactLocation"`
		Region struct {
			StartLine int `json:"startLine"`
		} `json:"region"`
	}
	sarifLogical struct {
		Name string `json:"fullyQualifiedName"`
		Kind string `json:"kind"`
	}
)

// A Locator returns the path of a frame's file within the repository, with slashes, or "".
type Locator func(finding.Frame) string

// WriteSARIF writes the result as a SARIF 2.1.0 log. A call outside the repository has only its function.
func (result Result) WriteSARIF(w io.Writer, locate Locator) error {
	run := sarifRun{Invocations: []sarifInvocation{{result.Lost == 0}}, Results: []sarifResult{}}
	run.Tool.Driver.Name = "schedsync"
	for k := finding.Kind(1); k < finding.Kinds; k++ {
		run.Tool.Driver.Rules = append(run.Tool.Driver.Rules, sarifRule{k.String(), sarifMessage{k.Headline()}})
	}
	for _, r := range result.Reports {
		run.Results = append(run.Results, locate.result(r.cases[0]))
	}
	const schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
	return writeIndented(w, sarifLog{schema, "2.1.0", []sarifRun{run}})
}

// message escapes what SARIF would read as a placeholder or a link.
func message(text string) sarifMessage {
	return sarifMessage{strings.NewReplacer("{", "{{", "}", "}}", "](", `\](`).Replace(text)}
}

func (locate Locator) result(c *instance) sarifResult {
	r := sarifResult{
		RuleID: c.Kind.String(), RuleIndex: int(c.Kind) - 1, Level: "error",
		Message:             message("Possible deadlock: " + c.Title(c.names()) + ". To accept it, add to the ignore file: " + c.ignoreLine()),
		PartialFingerprints: map[string]string{"cause/v1": fmt.Sprintf("%x", sha256.Sum256([]byte(c.key())))},
	}
	if c.ByType || c.Kind >= finding.Leak {
		r.Level = "warning"
	}
	sentences, nows := c.Sentences()
	for i, s := range c.Steps {
		if at, ok := locate.add(&r, sentences[i], s.Stack); ok && (r.Locations == nil || s.Cause && s.Role.IsHold()) {
			r.Locations = []sarifLocation{at}
		}
		if nows[i] != "" {
			locate.add(&r, nows[i], s.Now.Stack)
		}
	}
	return r
}

// add adds a stack to r. It returns the innermost call that is in the repository.
func (locate Locator) add(r *sarifResult, sentence string, s finding.Stack) (at sarifLocation, ok bool) {
	stack := sarifStack{message(sentence), []sarifFrame{}}
	for _, f := range s.Frames {
		l := sarifLocation{Logical: []sarifLogical{{f.Function, "function"}}}
		if file := locate(f); file != "" {
			l.Physical.Artifact.URI, l.Physical.Artifact.Base = (&url.URL{Path: file}).String(), "%SRCROOT%"
			l.Physical.Region.StartLine = max(f.Line, 1)
			if !ok {
				at, ok = l, true
			}
		}
		stack.Frames = append(stack.Frames, sarifFrame{l})
	}
	r.Stacks = append(r.Stacks, stack)
	if ok {
		related := at
		related.ID, related.Message = len(r.RelatedLocations)+1, stack.Message
		r.RelatedLocations = append(r.RelatedLocations, related)
	}
	return at, ok
}
