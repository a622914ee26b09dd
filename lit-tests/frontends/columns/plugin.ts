// Declares the col dialect and its passes.
import 'terrace-ir/columns';
