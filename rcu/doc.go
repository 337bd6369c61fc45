// Package rcu provides read-copy-update: readers never wait, and writers learn
// when the last reader of an old version has left.
//
// The garbage collector already frees memory. Use RCU when retiring a version
// takes more than that, such as closing a file or returning a buffer to a pool.
// [Value] serves most needs; [Domain] is the mechanism under it.
//
// RCU is due to Paul McKenney and John Slingwine, and [Stack] to R. Kent
// Treiber. Kernel RCU relies on the scheduler to report quiescent states. Go's
// reports none, so readers count themselves on their P instead.
package rcu
