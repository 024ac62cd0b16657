qap_add_pytest(install/test_install.py LABELS package)
