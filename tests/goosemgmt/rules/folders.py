PAGES = {}
ROUTES = {}
TESTED_ELSEWHERE = {"folder-upload"}  # only its sender's: see test_folder_jobs
