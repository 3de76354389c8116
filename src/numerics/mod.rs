//! Roots, quadrature and series that no library offers.
