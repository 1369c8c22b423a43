//! k-means clustering, by Lloyd's algorithm. The caller chooses the first centres.

use super::vector::{index_of_least, mean, squared_distance};

/// For each centre, the points that are nearer to it than to any other. There must be a
/// centre unless there are no points.
pub fn clusters<const N: usize>(points: &[[f32; N]], centres: &[[f32; N]]) -> Vec<Vec<[f32; N]>> {
    let mut clusters = vec![Vec::new(); centres.len()];
    for point in points {
        let distances = centres.iter().map(|centre| squared_distance(centre, point));
        clusters[index_of_least(distances)].push(*point);
    }
    clusters
}

/// Moves each centre to the mean of its cluster, `rounds` times over. A centre whose cluster
/// is empty is dropped.
pub fn refine<const N: usize>(
    points: &[[f32; N]],
    mut centres: Vec<[f32; N]>,
    rounds: usize,
) -> Vec<[f32; N]> {
    for _ in 0..rounds {
        let clusters = clusters(points, &centres).into_iter().filter(|cluster| !cluster.is_empty());
        centres = clusters.map(|cluster| mean(cluster.into_iter())).collect();
    }
    centres
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn centres_move_to_their_clusters_and_an_idle_one_is_dropped() {
        let points = [1.0, 3.0, 10.0, 12.0].map(|value| [value; 8]);
        let first = [0.0, 4.0, 99.0].map(|value| [value; 8]).to_vec();
        assert_eq!(refine(&points, first, 3), [[2.0; 8], [11.0; 8]]);
    }
}
