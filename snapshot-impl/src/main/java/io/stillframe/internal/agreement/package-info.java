/**
 * The three algorithms of Zheng and Garg for one instance of Byzantine lattice agreement, each written once over either
 * gradecast. Line numbers in comments are those of the paper's figures; docs/algorithms.md explains each departure.
 */
package io.stillframe.internal.agreement;
