/** Disjoint sets. */
export class Groups<T> {
  private readonly parents = new Map<T, T>();

  /** The member that stands for the group of `member`. */
  find(member: T): T {
    const path: T[] = [];
    let root = member;
    for (let parent = this.parents.get(root); parent !== undefined; parent = this.parents.get(root)) {
      path.push(root);
      root = parent;
    }
    for (const passed of path) this.parents.set(passed, root);
    return root;
  }

  join(a: T, b: T): void {
    const [first, second] = [this.find(a), this.find(b)];
    if (first !== second) this.parents.set(first, second);
  }
}
