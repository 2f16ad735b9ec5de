/** The multiplication of distributed matrices. {@code Schedule} says who does what. */
package io.bcl4j.numeric.product;
