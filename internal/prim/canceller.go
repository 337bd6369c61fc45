//go:build !schedsync_explore

package prim

import (
	"context"
	"reflect"
	"time"
)

// The types of package context's own contexts, which it does not export.
var (
	cancelType   = typeOf(context.WithCancel(context.Background()))
	deadlineType = typeOf(context.WithDeadline(context.Background(), time.Time{}))
	valueType    = reflect.TypeOf(context.WithValue(context.Background(), &cancelType, nil))
)

func typeOf(ctx context.Context, cancel context.CancelFunc) reflect.Type {
	cancel()
	return reflect.TypeOf(ctx)
}

// canceller returns the context of package context that ends ctx, or nil if a type from
// elsewhere has a say. Only the former is fit for context.AfterFunc. For another, that calls
// Value, which may want the very lock that the caller is queued for; and it may call Err
// after the wait, when a pooled context has been reused.
func canceller(ctx context.Context) context.Context {
	for {
		switch reflect.TypeOf(ctx) {
		case cancelType, deadlineType:
			return ctx
		case valueType:
			ctx = parentOf(ctx)
		default:
			return nil
		}
	}
}

// parentOf returns the context that one of valueType embeds, or nil if it does not.
func parentOf(ctx context.Context) context.Context {
	v := reflect.Indirect(reflect.ValueOf(ctx))
	if v.Kind() != reflect.Struct || v.NumField() == 0 || !v.Field(0).CanInterface() {
		return nil
	}
	parent, _ := reflect.TypeAssert[context.Context](v.Field(0))
	return parent
}
